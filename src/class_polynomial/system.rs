//! Which invariants apply to a discriminant, and their values at its classes.

use super::Invariant;
use super::weber::{Monomial, WeberCase, lifts};
use crate::float::polar::Polar;
use crate::float::{Ball, Precision};
use crate::forms::{ClassGroup, Discriminant, Form, system};
use crate::integer::symbol::kronecker_word;
use crate::modular::constants::Constants;
use crate::modular::double_eta::DoubleEta;
use crate::modular::singular::{nome_estimate, reduce_gamma2};
use crate::modular::site::{self, Site};
use crate::modular::weber::Weber;
use crate::parallel;
use crate::prelude::*;
use crate::progress::{Monitor, Stage};

const FAMILIES: [Invariant; 5] = [
    Invariant::J,
    Invariant::Gamma2,
    Invariant::Weber,
    Invariant::WeberTrace,
    Invariant::DoubleEta,
];

/// An invariant that applies, with nothing left to choose.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    J,
    Gamma2,
    Weber(WeberCase),
    WeberTrace(WeberCase),
    DoubleEta(DoubleEta),
}

/// The strong condition of Enge and Schertz, under which the class polynomial is rational. It says
/// that the order has an invertible ideal of norm p₁p₂ with a cyclic quotient.
fn admits(discriminant: &Discriminant, quotient: DoubleEta) -> bool {
    let (p1, p2) = (u64::from(quotient.primes.0), u64::from(quotient.primes.1));
    let symbol = |prime: u64| kronecker_word(discriminant.value(), prime);
    let divides_conductor = |prime: u64| discriminant.conductor().is_multiple_of(prime);
    if p1 != p2 {
        return [p1, p2]
            .iter()
            .all(|&prime| symbol(prime) >= 0 && !divides_conductor(prime));
    }
    symbol(p1) == 1
        || (divides_conductor(p1) && (p1 > 2 || discriminant.value().rem_euclid(32) != 4))
}

fn double_etas(discriminant: &Discriminant) -> impl Iterator<Item = DoubleEta> {
    let all = DoubleEta::all(|prime| kronecker_word(discriminant.value(), prime) >= 0);
    all.into_iter()
        .filter(|&quotient| admits(discriminant, quotient))
}

/// The quotient of least height among those whose modular polynomial costs little beside the class
/// polynomial; larger ones gain a few percent of height at most. Failing those, the next smallest.
fn least_height(discriminant: &Discriminant) -> Option<DoubleEta> {
    let affordable = (discriminant.value().unsigned_abs().isqrt().isqrt() as u32 / 2).max(12);
    let rank = |quotient: &DoubleEta| {
        (
            quotient.degree_in_j().max(affordable),
            (quotient.degree_in_j() << 20) / quotient.degree(),
        )
    };
    double_etas(discriminant).min_by_key(rank)
}

impl Kind {
    /// Fails with the reason. `Auto` is the cost model's to resolve, and stands for j here.
    fn check(
        discriminant: &Discriminant,
        invariant: Invariant,
    ) -> core::result::Result<Self, String> {
        let value = discriminant.value();
        match invariant {
            Invariant::Auto | Invariant::J => Ok(Self::J),
            Invariant::Gamma2 if value % 3 == 0 => Err("3 divides D".into()),
            Invariant::Gamma2 => Ok(Self::Gamma2),
            Invariant::Weber => Ok(Self::Weber(WeberCase::new(value))),
            Invariant::WeberTrace if value.rem_euclid(8) != 5 || value == -3 => {
                Err("it needs D = 5 (mod 8) and D < -3".into())
            }
            Invariant::WeberTrace => Ok(Self::WeberTrace(WeberCase::new(value))),
            Invariant::DoubleEta => least_height(discriminant)
                .map(Self::DoubleEta)
                .ok_or_else(|| "no two primes within the limits are admissible".into()),
            Invariant::DoubleEtaPrimes(p1, p2) => match DoubleEta::new(p1, p2)? {
                quotient if admits(discriminant, quotient) => Ok(Self::DoubleEta(quotient)),
                _ if p1 == p2 => Err(format!(
                    "{p1} must split or divide the conductor (for 2, with D not 4 modulo 32)"
                )),
                _ => Err(format!(
                    "{p1} and {p2} must not be inert, nor divide the conductor"
                )),
            },
        }
    }

    fn those_of(
        discriminant: &Discriminant,
        invariants: &[Invariant],
    ) -> impl Iterator<Item = Self> {
        invariants
            .iter()
            .filter_map(|&invariant| Self::check(discriminant, invariant).ok())
    }

    /// One of each family that applies.
    fn families(discriminant: &Discriminant) -> impl Iterator<Item = Self> {
        Self::those_of(discriminant, &FAMILIES)
    }

    pub fn all(discriminant: &Discriminant) -> impl Iterator<Item = Self> {
        Self::those_of(discriminant, &FAMILIES[..4])
            .chain(double_etas(discriminant).map(Self::DoubleEta))
    }

    pub fn resolve(discriminant: &Discriminant, invariant: Invariant) -> Result<Self> {
        Self::check(discriminant, invariant).map_err(|reason| Error::InvariantNotApplicable {
            invariant: invariant.to_string(),
            discriminant: discriminant.value(),
            reason,
            usable: Self::families(discriminant)
                .map(|kind| kind.invariant().to_string())
                .collect(),
        })
    }

    pub fn invariant(self) -> Invariant {
        match self {
            Self::J => Invariant::J,
            Self::Gamma2 => Invariant::Gamma2,
            Self::Weber(_) => Invariant::Weber,
            Self::WeberTrace(_) => Invariant::WeberTrace,
            Self::DoubleEta(quotient) => {
                Invariant::DoubleEtaPrimes(quotient.primes.0, quotient.primes.1)
            }
        }
    }

    /// How many times lower than j's the height is on the same classes, asymptotically.
    pub fn height_factor(self) -> f64 {
        match self {
            Self::J => 1.0,
            Self::Gamma2 => 3.0,
            Self::Weber(case) => case.height_factor(),
            Self::WeberTrace(case) => 48.0 / case.cube as f64,
            Self::DoubleEta(quotient) => {
                f64::from(quotient.degree()) / f64::from(quotient.degree_in_j())
            }
        }
    }

    /// Whether there are three values above each class of D.
    pub fn is_cubic(self, discriminant: i64) -> bool {
        matches!(self, Self::Weber(_)) && discriminant.rem_euclid(8) == 5 && discriminant != -3
    }

    /// Whether both primes ramify, so that classes take their values in pairs.
    pub fn is_paired(self, discriminant: i64) -> bool {
        let Self::DoubleEta(DoubleEta { primes: (p1, p2) }) = self else {
            return false;
        };
        p1 != p2 && discriminant % i64::from(p1 * p2) == 0
    }
}

impl Invariant {
    /// The invariants that apply to D, with the double eta quotient of least height for all those.
    ///
    /// # Errors
    /// If D is not a discriminant.
    pub fn usable(discriminant: i64) -> Result<Vec<Self>> {
        Ok(Kind::families(&Discriminant::new(discriminant)?)
            .map(Kind::invariant)
            .collect())
    }
}

/// An invariant with the classes on which it takes its conjugate values.
#[derive(Debug)]
pub(crate) struct System {
    pub discriminant: Discriminant,
    pub kind: Kind,
    /// Of 4D for Weber's functions and odd D, else of D.
    pub group: ClassGroup,
    /// N and b of the N-system, for the invariants that do not keep their own.
    level: u32,
    middle: i64,
}

impl System {
    pub fn new(group: ClassGroup, kind: Kind, monitor: &Monitor) -> Result<Self> {
        let discriminant = group.discriminant().clone();
        let value = discriminant.value();
        let group = match kind {
            Kind::Weber(_) if value % 2 != 0 => {
                ClassGroup::enumerate(Discriminant::new(value.saturating_mul(4))?, monitor)?
            }
            _ => group,
        };
        let (level, middle) = match kind {
            Kind::Gamma2 => (3, 3 * (value & 1)),
            Kind::DoubleEta(quotient) => {
                let level = quotient.level();
                let is_ideal = |&b: &i128| {
                    let form = Form::completing(level.into(), b, value);
                    (b * b - i128::from(value)) % (4 * form.a) == 0 && form.primitive() == form
                };
                let middle = (0..=level.into()).find(is_ideal);
                (
                    level,
                    middle.ok_or(Error::internal("admissible primes have no ideal"))? as i64,
                )
            }
            _ => (1, value & 1),
        };
        Ok(Self {
            discriminant,
            kind,
            group,
            level,
            middle,
        })
    }

    /// The class number of D itself.
    pub fn class_number(&self) -> u64 {
        self.group.class_number()
            / if self.kind.is_cubic(self.discriminant.value()) {
                3
            } else {
                1
            }
    }

    fn form(&self, class: usize) -> Form {
        system::representative(&self.group.forms()[class], self.level, self.middle)
    }

    /// The class whose value is the complex conjugate.
    pub fn mirror(&self, class: usize) -> usize {
        self.group.index(&match self.kind {
            // The quotient is invariant under τ → −N/τ.
            Kind::DoubleEta(_) => {
                let (Form { a, b, c }, level) = (self.form(class), i128::from(self.level));
                Form {
                    a: c / level,
                    b,
                    c: a * level,
                }
                .reduced()
            }
            _ => self.group.forms()[class].inverse(),
        })
    }

    /// A subgroup that no step of a tower may split: one whose classes share their value, or the
    /// three classes above one of D, whose values need not be in the field.
    pub fn inseparable(&self) -> Vec<usize> {
        let value = self.discriminant.value();
        let mut classes = vec![0];
        if self.kind.is_paired(value) {
            classes.push(self.mirror(0));
        } else if self.kind.is_cubic(value) {
            classes.extend(lifts(&Form::principal(value)).map(|lift| self.group.index(&lift)));
        }
        classes.sort_unstable();
        classes.dedup();
        classes
    }

    /// The leading term of the value.
    pub fn estimate(&self, class: usize) -> Polar {
        let reduced = &self.group.forms()[class];
        match self.kind {
            Kind::J | Kind::Gamma2 => {
                let (point, turns) = reduce_gamma2(&self.form(class));
                let eighth = Weber::F2.estimate(nome_estimate(&point)).pow(8.0);
                let gamma2 = Polar::sum(&[eighth.pow(2.0), Polar::power_of_two(4.0) / eighth])
                    * Polar::root_of_unity(turns as f64, 3.0);
                gamma2.pow(3.0 / self.kind.height_factor())
            }
            Kind::Weber(case) => case.monomial(reduced).estimate(),
            Kind::WeberTrace(case) => {
                Polar::sum(&case.trace_terms(reduced).each_ref().map(Monomial::estimate))
            }
            Kind::DoubleEta(quotient) => quotient.estimate(&self.form(class)),
        }
    }

    pub fn evaluate(
        &self,
        classes: &[usize],
        precision: Precision,
        monitor: &Monitor,
    ) -> Result<Vec<Ball>> {
        if let Kind::DoubleEta(quotient) = self.kind {
            let meter = monitor.begin(Stage::Evaluation, 3 * classes.len())?;
            let forms: Vec<Form> = classes.iter().map(|&class| self.form(class)).collect();
            return quotient.evaluate(&forms, &Constants::new(precision, monitor)?, &meter);
        }
        let meter = monitor.begin(Stage::Evaluation, 2 * classes.len())?;
        let reduced = |index: usize| &self.group.forms()[classes[index]];
        let recipes = parallel::try_map(classes.len() > 1000, classes.len(), |index| {
            monitor.check()?;
            Ok::<_, Error>(match self.kind {
                Kind::Weber(case) => Recipe::Monomial(case.monomial(reduced(index))),
                Kind::WeberTrace(case) => Recipe::Trace(case),
                _ => {
                    let (point, turns) = reduce_gamma2(&self.form(classes[index]));
                    Recipe::Gamma2 { point, turns }
                }
            })
        })?;
        let request = |index: usize| match &recipes[index] {
            Recipe::Monomial(monomial) => (monomial.point, monomial.which),
            Recipe::Trace(_) => (*reduced(index), Weber::F),
            Recipe::Gamma2 { point, .. } => (*point, Weber::F2),
        };
        let requests: Vec<(Form, Weber)> = (0..classes.len()).map(request).collect();
        let value = |index: usize, site: &Site, constants: &Constants| {
            Ok(match &recipes[index] {
                Recipe::Monomial(monomial) => monomial.evaluate(site, constants)?,
                Recipe::Trace(case) => {
                    let functions = site.all_weber(constants)?;
                    let [a, b, c] = case
                        .trace_terms(reduced(index))
                        .map(|term| term.finish(&functions[term.which as usize], constants));
                    a.add(&b, precision).add(&c, precision)
                }
                Recipe::Gamma2 { .. } if self.kind == Kind::J => {
                    site.gamma2(constants)?.pow(3, precision)
                }
                Recipe::Gamma2 { turns, .. } => {
                    constants.rotate(&site.gamma2(constants)?, 32 * turns)
                }
            })
        };
        site::evaluate(
            self.discriminant.value(),
            &requests,
            precision,
            &meter,
            &value,
        )
    }
}

/// How the value at a class comes from Weber's functions at one reduced form.
enum Recipe {
    Monomial(Monomial),
    /// At the class's own form.
    Trace(WeberCase),
    Gamma2 {
        point: Form,
        turns: i128,
    },
}
