//! The model of height and time. It depends on the discriminant alone and not on the machine, so
//! that every platform makes the same choices.
//!
//! Counts of products are read off the code. The times are those of a reference core, near an AMD
//! Zen 3, and `cargo bench --bench report -- model` measures what they stand for. There a product is
//! within a factor of two of the model up to 128 limbs and faster beyond, and a root within four.

use super::choice::Choice;
use super::memory::Shape;
use super::{Engine, Method, crt};
use crate::float::Precision;
use crate::forms::{ClassGroup, Discriminant};
use crate::integer::word;
use crate::invariant::{ClassInvariant, Member, Sheets};
use crate::modular::singular::peak_bits;
use crate::prelude::*;
use crate::reconstruct::Reconstructor;

/// Nanoseconds for one root in a field of 256 bits, for each unit of the degree.
const ROOT_TIME: f64 = 120e3;
/// The same for all roots of an equation for j, and the test of each.
const EQUATION_TIME: f64 = 100e3;
/// What the analytic engine takes of the time by which its invariants are ranked, from h = 1000 up
/// in `report -- engines`. That ranking knows nothing of transforms, lanes and doubling.
const ANALYTIC_SHARE: f64 = 0.6;
/// Up to this class number estimating every value takes a small part of a second.
const QUICKLY_ESTIMATED: u64 = 1 << 15;

/// Nanoseconds for a complex product.
fn product_time(precision: Precision) -> f64 {
    let limbs = precision.limbs() as f64;
    100.0 + 10.0 * limbs * libm::sqrt(limbs)
}

/// The products in one η at a typical form: its root, its series and the rest.
fn eta_products(precision: Precision) -> f64 {
    24.0 + libm::sqrt(precision.bits() as f64) / 3.0
}

/// The sizes of the values of j.
pub(super) struct Profile {
    discriminant: Discriminant,
    /// Σ 1/a over the first k forms, at index k. A value of j has about `peak`/a bits.
    harmonic: Vec<f64>,
    peak: f64,
    primes: Vec<usize>,
}

impl Profile {
    pub fn new(group: &ClassGroup) -> Self {
        let sums = group.forms().iter().scan(0.0, |sum, form| {
            *sum += 1.0 / form.a as f64;
            Some(*sum)
        });
        let factors = word::factor(group.class_number()).into_iter();
        Self {
            discriminant: group.discriminant().clone(),
            harmonic: core::iter::once(0.0).chain(sums).collect(),
            peak: peak_bits(group.discriminant().value()),
            primes: factors
                .flat_map(|(prime, exponent)| {
                    core::iter::repeat_n(prime as usize, exponent as usize)
                })
                .collect(),
        }
    }

    fn genera(&self) -> usize {
        1 << (self.discriminant.prime_discriminants().len() - 1)
    }

    /// The degrees of the steps, and the precision.
    fn shape(&self, invariant: &dyn ClassInvariant, method: Method) -> (Vec<usize>, Precision) {
        let class_number = self.harmonic.len() - 1;
        let genera = self.genera();
        let (mut cosets, mut degrees, mut factor) =
            (1, self.primes.clone(), invariant.height_factor());
        match method {
            Method::Full => degrees = vec![class_number],
            Method::Genus | Method::GenusConjugates => {
                (cosets, degrees) = (genera, vec![class_number / genera])
            }
            _ if !invariant.has_distinct_traces() => degrees = vec![class_number],
            _ if invariant.sheets() == Sheets::Paired && degrees.first() == Some(&2) => {
                degrees.remove(0);
            }
            _ => {}
        }
        // A step multiplies the largest values of that many cosets, out of all of its level.
        let mut weight = 1.0;
        for &degree in &degrees {
            cosets *= degree;
            weight +=
                (degree - 1) as f64 * (self.harmonic[cosets] - 1.0) / (cosets - 1).max(1) as f64;
        }
        if invariant.sheets() == Sheets::Cubic {
            factor /= 3.0;
            degrees.push(3);
        }
        let repeats = if method == Method::Genus {
            genera as f64
        } else {
            1.0
        };
        (
            degrees,
            Precision::at_least(repeats * (self.peak * weight / factor + 64.0)),
        )
    }

    /// Nanoseconds from D to a curve over a field of 256 bits.
    fn time(&self, invariant: &dyn ClassInvariant, method: Method) -> f64 {
        let ((degrees, precision), cost) = (self.shape(invariant, method), invariant.cost());
        let pairs = self.harmonic.len() as f64 / 2.0;
        let series = cost.etas * eta_products(precision);
        let tree: f64 = degrees
            .iter()
            .map(|&degree| (degree as f64).min(6.0 * libm::log2(degree as f64)))
            .sum();
        let rest = cost.products + tree;
        let products = match (invariant.sheets(), method) {
            (Sheets::Cubic, _) => 3.0 * (series + rest),
            (Sheets::Paired, Method::Auto | Method::Tower) => series + rest / 2.0,
            (Sheets::Paired | Sheets::Single, _) => series + rest,
        };
        let roots = ROOT_TIME * degrees.iter().sum::<usize>() as f64;
        let duality = if method == Method::GenusConjugates {
            1.3 * self.genera() as f64
        } else {
            0.0
        };
        pairs * (products + duality) * product_time(precision) + roots + recovery_time(invariant)
    }

    /// The analytic engine, with the invariant of least expected time.
    pub fn analytic(&self, candidates: &[Member], method: Method) -> Result<Choice> {
        let mut best = (&candidates[0], f64::INFINITY);
        for candidate in candidates {
            if recovery_time(&**candidate) < best.1 {
                let time = self.time(&**candidate, method);
                best = if time < best.1 {
                    (candidate, time)
                } else {
                    best
                };
            }
        }
        let (invariant, class_number) = (best.0.clone(), self.harmonic.len() as u64 - 1);
        let takes_genera = method == Method::Auto && self.favours_genera(&*invariant);
        let method = if takes_genera {
            Method::GenusConjugates
        } else {
            method
        };
        // A refusal by the model spares estimating every value. The model is rough, so where those
        // estimates are quick it counts for half only.
        let margin = if class_number > QUICKLY_ESTIMATED {
            1
        } else {
            2
        };
        let (degrees, precision) = self.shape(&*invariant, method);
        if method == Method::Genus && precision.bits() / margin > Reconstructor::MAX_BITS {
            return Err(Error::PrecisionOutOfReach {
                estimate: precision.bits(),
                limit: Reconstructor::MAX_BITS,
            });
        }
        let shape = Shape::new(
            &self.discriminant,
            class_number,
            &*invariant,
            method,
            &degrees,
            precision,
        );
        let roots = ROOT_TIME * degrees.iter().sum::<usize>() as f64;
        Ok(Choice {
            engine: Engine::Analytic,
            nanoseconds: ANALYTIC_SHARE * (self.time(&*invariant, method) - roots) + roots,
            invariant,
            method,
            degrees,
            precision,
            memory: shape.peak() / margin,
        })
    }

    /// The same for the CRT engine, if any of the invariants walks.
    pub fn crt(&self, candidates: &[Member], method: Method) -> Option<Choice> {
        let class_number = self.harmonic.len() - 1;
        let choice = |invariant: &Member| {
            let (mut degrees, precision) = self.shape(&**invariant, method);
            degrees.resize(degrees.len().max(1), 1);
            let tower = crt::time(
                &self.discriminant,
                class_number as u64,
                &**invariant,
                &degrees,
                precision.bits() as f64,
            )?;
            let is_whole =
                method == Method::Full || (method == Method::Auto && degrees == [class_number]);
            Some(Choice {
                engine: Engine::Crt,
                invariant: invariant.clone(),
                method: if is_whole {
                    Method::Full
                } else {
                    Method::Tower
                },
                nanoseconds: tower + ROOT_TIME * degrees.iter().sum::<usize>() as f64,
                degrees,
                precision,
                memory: 0,
            })
        };
        candidates
            .iter()
            .filter_map(choice)
            .min_by_key(|choice| choice.nanoseconds as u64)
    }

    /// Whether recovery from all genera beats the tower. It has the lower height, which tells where
    /// the genera are many and the values large. In `report -- methods`, with j, the two are level at 32 genera,
    /// and the model flatters it by about a factor of two.
    fn favours_genera(&self, invariant: &dyn ClassInvariant) -> bool {
        self.genera() >= 32
            && 2.0 * self.time(invariant, Method::GenusConjugates)
                < self.time(invariant, Method::Tower)
    }
}

/// Nanoseconds to get from a root to j.
fn recovery_time(invariant: &dyn ClassInvariant) -> f64 {
    let cost = invariant.cost();
    let roots = f64::from(cost.equation_degree);
    let interpolation = |(degree, precision): (u32, Precision)| {
        // Conjugate values are computed once, and those of a sample share their η.
        let values = (roots + 1.0) * f64::from(degree) * 0.7;
        values * (eta_products(precision) + 25.0) * product_time(precision)
    };
    EQUATION_TIME * roots + cost.interpolation.map_or(0.0, interpolation)
}
