//! Class invariants from Weber's functions (Schertz, Theorem 1).
//!
//! They live on discriminants −4m. An odd D takes m = −D, and the root τ of such a form is
//! 2τ′ − 1 for a root τ′ of discriminant D, where f(τ) = ζ₄₈·√2/f₂(τ′).

use crate::float::Ball;
use crate::float::polar::Polar;
use crate::forms::{Form, system};
use crate::modular::constants::Constants;
use crate::modular::singular::{nome_estimate, reduce_weber};
use crate::modular::site::Site;
use crate::modular::weber::{Twisted, Weber};
use crate::prelude::*;

/// The invariant (±√2^root_two·f^power)^cube, with f₁ in place of f for even m.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct WeberCase {
    which: Weber,
    power: i64,
    root_two: i64,
    /// Whether the sign is the Kronecker symbol (2/a).
    signed: bool,
    /// 3 where 3 divides D, else 1.
    pub cube: i64,
    odd: bool,
}

/// j = (Y + shift)³/Y for Y = 2^twos·θ^exponent.
pub(crate) struct Relation {
    pub twos: u32,
    pub exponent: i64,
    pub shift: i64,
}

/// A value as ζ₄₈^turns·√2^root_two·function^exponent at the root of a reduced form.
pub(super) struct Monomial {
    pub point: Form,
    pub which: Weber,
    turns: i128,
    root_two: i64,
    exponent: i64,
}

impl WeberCase {
    pub fn new(discriminant: i64) -> Self {
        let odd = discriminant % 2 != 0;
        let m = discriminant.unsigned_abs() / if odd { 1 } else { 4 };
        let (power, root_two, signed) = match m % 8 {
            1 | 2 | 6 => (2, -1, true),
            3 => (1, 0, false),
            4 => (4, -3, true),
            5 => (4, -2, false),
            7 => (1, -1, true),
            _ => (8, 0, false),
        };
        let which = if m % 2 == 1 { Weber::F } else { Weber::F1 };
        Self {
            which,
            power,
            root_two,
            signed,
            cube: if discriminant % 3 == 0 { 3 } else { 1 },
            odd,
        }
    }

    /// How many times lower than j's the height is, on the same classes.
    pub fn height_factor(self) -> f64 {
        72.0 / (self.power * self.cube) as f64
    }

    pub fn relation(self) -> Relation {
        let (twos, exponent) = (
            -12 * self.root_two / self.power,
            24 / (self.power * self.cube),
        );
        if self.odd {
            return Relation {
                twos: (12 - twos) as u32,
                exponent: -exponent,
                shift: -16,
            };
        }
        Relation {
            twos: twos as u32,
            exponent,
            shift: if self.which == Weber::F { -16 } else { 16 },
        }
    }

    /// The invariant at the class of a reduced form of discriminant −4m.
    pub(super) fn monomial(self, class: &Form) -> Monomial {
        let Form { a, b, c } = system::representative(class, 48 / self.cube as u32, 0);
        let (point, Twisted { which, turns }) = if self.odd {
            reduce_weber(
                &Form {
                    a,
                    b: b / 2 - a,
                    c: (a - b + c) / 4,
                },
                Weber::F2,
            )
        } else {
            reduce_weber(&Form { a, b, c }, self.which)
        };
        let (turns, root_two, exponent) = if self.odd {
            (1 - turns, self.root_two + 1, -1)
        } else {
            (turns, self.root_two, self.power)
        };
        let sign = if self.signed && matches!(a % 8, 3 | 5) {
            24
        } else {
            0
        };
        Monomial {
            point,
            which,
            turns: (turns * i128::from(self.power) + sign) * i128::from(self.cube),
            root_two: root_two * self.cube,
            exponent: exponent * self.cube,
        }
    }

    /// The three terms of the trace at a class of D ≡ 5 (mod 8); they share their point.
    pub(super) fn trace_terms(self, class: &Form) -> [Monomial; 3] {
        lifts(class).map(|lift| {
            let term = self.monomial(&lift);
            Monomial {
                turns: -term.turns,
                root_two: self.cube - 1 - term.root_two,
                exponent: -term.exponent,
                ..term
            }
        })
    }
}

/// The classes of 4D above a class of D ≡ 5 (mod 8): the three sublattices of index 2.
pub(super) fn lifts(class: &Form) -> [Form; 3] {
    let halved = |Form { a, b, c }: Form| Form {
        a: 4 * a,
        b: 2 * b,
        c,
    };
    [
        Form {
            a: class.a,
            b: 2 * class.b,
            c: 4 * class.c,
        },
        halved(*class),
        halved(class.translated(1)),
    ]
    .map(|form| form.reduced())
}

impl Monomial {
    pub fn estimate(&self) -> Polar {
        self.which
            .estimate(nome_estimate(&self.point))
            .pow(self.exponent as f64)
            * Polar::root_of_unity(self.turns as f64, 48.0)
            * Polar::power_of_two(self.root_two as f64 / 2.0)
    }

    /// The value at the site of the point.
    pub fn evaluate(&self, site: &Site, constants: &Constants) -> Result<Ball> {
        Ok(self.finish(
            &site.weber(self.which, self.exponent < 0, constants)?,
            constants,
        ))
    }

    /// The value, given the function or, for a negative exponent, its reciprocal.
    pub fn finish(&self, function: &Ball, constants: &Constants) -> Ball {
        let power = function.pow(self.exponent.unsigned_abs(), constants.precision);
        constants.rescale(&power, 2 * self.turns, self.root_two)
    }
}
