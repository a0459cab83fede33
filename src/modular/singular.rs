//! Values at the roots of quadratic forms.
//!
//! For a form (a, b, c), w = q^(1/48) satisfies w⁻ᵃ = e^(π√|D|/48)·ζ₉₆ᵇ. So one exponential
//! serves the whole discriminant, and each form takes an a-th root, which is far cheaper. Cheaper
//! still, wᵏ is the w of (a/k, b, ck) for any k that divides a: most forms take a square or cube
//! root of another's.

use super::constants::Constants;
use super::weber::{Twisted, Weber};
use crate::float::Ball;
use crate::float::polar::Polar;
use crate::forms::Form;
use crate::integer::word;
use crate::parallel;
use crate::prelude::*;
use crate::progress::Meter;
use core::f64::consts::{LOG2_E, PI};

/// log₂|1/q| at the principal form: the bits of the largest value of j.
pub(crate) fn peak_bits(discriminant: i64) -> f64 {
    PI * LOG2_E * libm::sqrt(discriminant.unsigned_abs() as f64)
}

/// q^(1/48) at a reduced form. Its relative error is some 2⁻⁵⁰·(1 + √|D|/a), far below 1/a.
pub(crate) fn nome_estimate(form: &Form) -> Polar {
    let power = Polar::power_of_two(peak_bits(form.discriminant()) / 48.0)
        * Polar::root_of_unity(form.b as f64, 96.0);
    power.pow(-1.0 / form.a as f64)
}

/// The reduced form, and the function there that equals `which` at the root of `form`.
pub(crate) fn reduce_weber(form: &Form, which: Weber) -> (Form, Twisted) {
    let mut function = Twisted::new(which);
    (form.reduce_with(|step| function.follow(step)), function)
}

/// The reduced form, and the power of ζ₃ that γ₂ there has to be multiplied by.
pub(crate) fn reduce_gamma2(form: &Form) -> (Form, i128) {
    let mut turns = 0;
    (
        form.reduce_with(|step| turns -= step.translation() % 3),
        turns,
    )
}

/// The constants of one discriminant.
pub(crate) struct Singular<'a> {
    constants: &'a Constants,
    /// i·√|D|.
    pub root: Ball,
    /// e^(π√|D|/48).
    exponential: Ball,
}

impl<'a> Singular<'a> {
    pub fn new(discriminant: i64, constants: &'a Constants) -> Result<Self> {
        // The argument of the exponential is needed to an absolute precision.
        let guarded = constants.precision.plus(64.0);
        let size = Ball::sqrt_of(-i128::from(discriminant), guarded)?;
        let argument = size.mul(&constants.pi, guarded).divided(48, guarded);
        let exponential = argument.exp(constants.precision, &constants.monitor)?;
        Ok(Self {
            constants,
            root: size.times_i(),
            exponential,
        })
    }

    /// q^(1/48) at a reduced form.
    pub fn nome(&self, form: &Form) -> Result<Ball> {
        let power = self.constants.rotate(&self.exponential, form.b);
        power.inverse_root(form.a as u64, nome_estimate(form), self.constants.precision)
    }

    /// [`nome`](Self::nome) at many reduced forms. The meter advances by their number.
    pub fn nomes(&self, forms: &[Form], meter: &Meter<'_>) -> Result<Nomes> {
        let precision = self.constants.precision;
        let mut points: Vec<Form> = forms.iter().map(upper).collect();
        points.sort_unstable();
        points.dedup();
        let mut nodes: Vec<Node> = Vec::with_capacity(points.len());
        for point in &points {
            meter.monitor.check()?;
            let parent = Parent::among(&points, point);
            let depth = parent.map_or(0, |parent| {
                nodes[parent.index].has_children = true;
                nodes[parent.index].depth + 1
            });
            nodes.push(Node {
                parent,
                depth,
                has_children: false,
                reciprocal: None,
            });
        }

        let mut values = vec![Ball::small(0); points.len()];
        for depth in 0..=nodes.iter().map(|node| node.depth).max().unwrap_or(0) {
            let level: Vec<usize> = (0..nodes.len())
                .filter(|&index| nodes[index].depth == depth)
                .collect();
            let results = parallel::try_map(
                level.len() * precision.limbs() >= 128,
                level.len(),
                |position| {
                    let index = level[position];
                    meter.advance_share(index, points.len(), forms.len())?;
                    let (point, node) = (&points[index], &nodes[index]);
                    let nome = match node
                        .parent
                        .and_then(|parent| Some((parent, nodes[parent.index].reciprocal.clone()?)))
                    {
                        Some((parent, reciprocal)) => {
                            let reciprocal = if parent.is_mirrored {
                                reciprocal.conj()
                            } else {
                                reciprocal
                            };
                            let power = self.constants.rotate(&reciprocal, 2 * parent.translation);
                            power.inverse_root(parent.degree, nome_estimate(point), precision)?
                        }
                        None => self.nome(point)?,
                    };
                    Ok::<_, Error>((
                        node.has_children
                            .then(|| nome.recip(precision))
                            .transpose()?,
                        nome,
                    ))
                },
            )?;
            for (index, result) in level.into_iter().zip(results) {
                (nodes[index].reciprocal, values[index]) = result;
            }
        }
        Ok(Nomes { points, values })
    }
}

/// The one of a form and its mirror image that has b ≥ 0. Their values are conjugate.
pub(super) fn upper(form: &Form) -> Form {
    Form {
        b: form.b.abs(),
        ..*form
    }
}

/// q^(1/48) at reduced forms of one discriminant.
pub(crate) struct Nomes {
    points: Vec<Form>,
    values: Vec<Ball>,
}

impl Nomes {
    /// At one of the forms that were asked for.
    pub fn at(&self, form: &Form) -> Ball {
        let value = self.values[self.points.partition_point(|point| *point < upper(form))].clone();
        if form.b < 0 { value.conj() } else { value }
    }
}

struct Node {
    parent: Option<Parent>,
    depth: usize,
    has_children: bool,
    /// 1/w, once it is known, if there are children.
    reciprocal: Option<Ball>,
}

/// The form (a/k, b, ck), as a translate of an earlier point or of its mirror image.
#[derive(Clone, Copy)]
struct Parent {
    index: usize,
    /// k.
    degree: u64,
    is_mirrored: bool,
    /// b exceeds the reduced one by 2a/k times this, which turns 1/w by as many ζ₄₈.
    translation: i128,
}

impl Parent {
    /// For the least prime k that leads to one of the sorted `points`, unless k = a.
    fn among(points: &[Form], form: &Form) -> Option<Self> {
        word::factor(form.a as u64)
            .into_iter()
            .find_map(|(degree, _)| {
                let a = Some(form.a / i128::from(degree)).filter(|&a| a > 1)?;
                let translation = (form.b + a) / (2 * a);
                let b = form.b - 2 * a * translation;
                let index = points
                    .binary_search_by_key(&(a, b.abs()), |point| (point.a, point.b))
                    .ok()?;
                Some(Self {
                    index,
                    degree,
                    is_mirrored: b < 0,
                    translation,
                })
            })
    }
}
