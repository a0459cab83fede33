//! Models of height, time and memory. Height and time depend on the discriminant alone and not on
//! the machine, so that every platform makes the same choices.

use super::Method;
use super::system::Kind;
use crate::float::Precision;
use crate::forms::{ClassGroup, Discriminant};
use crate::integer::word;
use crate::limits::check_memory;
use crate::modular::ModularPolynomial;
use crate::modular::singular::peak_bits;
use crate::parallel;
use crate::prelude::*;
use crate::reconstruct::Reconstructor;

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
    fn shape(&self, kind: Kind, method: Method) -> (Vec<usize>, Precision) {
        let (value, class_number) = (self.discriminant.value(), self.harmonic.len() - 1);
        let genera = self.genera();
        let (mut cosets, mut degrees, mut factor) = (1, self.primes.clone(), kind.height_factor());
        match method {
            Method::Full => degrees = vec![class_number],
            Method::Genus | Method::GenusConjugates => {
                (cosets, degrees) = (genera, vec![class_number / genera])
            }
            _ if kind.is_paired(value) && degrees.first() == Some(&2) => drop(degrees.remove(0)),
            _ => {}
        }
        // A step multiplies the largest values of that many cosets, out of all of its level.
        let mut weight = 1.0;
        for &degree in &degrees {
            cosets *= degree;
            weight +=
                (degree - 1) as f64 * (self.harmonic[cosets] - 1.0) / (cosets - 1).max(1) as f64;
        }
        if kind.is_cubic(value) {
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
    fn time(&self, kind: Kind, method: Method) -> f64 {
        let (degrees, precision) = self.shape(kind, method);
        let pairs = self.harmonic.len() as f64 / 2.0;
        let eta = eta_products(precision);
        let tree: f64 = degrees
            .iter()
            .map(|&degree| (degree as f64).min(6.0 * libm::log2(degree as f64)))
            .sum();
        let is_tower = matches!(method, Method::Auto | Method::Tower);
        let share = if is_tower && kind.is_paired(self.discriminant.value()) {
            0.5
        } else {
            1.0
        };
        let products = match kind {
            Kind::J | Kind::Gamma2 => 1.3 * eta + 10.0 + tree,
            Kind::Weber(_) if kind.is_cubic(self.discriminant.value()) => 3.0 * (1.4 * eta + tree),
            Kind::Weber(_) => 1.4 * eta + tree,
            Kind::WeberTrace(_) => 1.4 * eta + 14.0 + tree,
            Kind::DoubleEta(_) => eta + share * (20.0 + tree),
        };
        let roots = 120e3 * degrees.iter().sum::<usize>() as f64;
        let duality = if method == Method::GenusConjugates {
            1.3 * self.genera() as f64
        } else {
            0.0
        };
        pairs * (products + duality) * product_time(precision) + roots + recovery_time(kind)
    }

    /// Refuses by the model alone, which spares estimating every value. The model is rough, so
    /// where those estimates are quick it refuses only what is well beyond the limits.
    pub fn refuse_early(&self, kind: Kind, method: Method, budget: u64) -> Result<()> {
        let class_number = self.harmonic.len() as u64 - 1;
        let margin = if class_number > 1 << 15 { 1 } else { 2 };
        let (degrees, precision) = self.shape(kind, method);
        let mut values: u64 = degrees.iter().map(|&degree| degree as u64).product();
        let largest = degrees.iter().copied().max().unwrap_or(1) as u64;
        if method == Method::Genus && precision.bits() / margin > Reconstructor::MAX_BITS {
            return Err(Error::PrecisionOutOfReach {
                estimate: precision.bits(),
                limit: Reconstructor::MAX_BITS,
            });
        }
        if method == Method::GenusConjugates {
            values = values.max(class_number);
        }
        let modelled = memory(values, largest, largest < values, precision);
        if modelled / margin > budget {
            check_memory(class_number, modelled, budget)
        } else {
            Ok(())
        }
    }

    /// Whether recovery from all genera beats the tower. It has the lower height, which tells where
    /// the genera are many and the values large. Measured with j, the two are level at 32 genera,
    /// and the model flatters it by about a factor of two.
    pub fn favours_genera(&self, kind: Kind) -> bool {
        self.genera() >= 32
            && 2.0 * self.time(kind, Method::GenusConjugates) < self.time(kind, Method::Tower)
    }

    /// The invariant of least expected time.
    pub fn cheapest(&self, candidates: &[Kind], method: Method) -> Kind {
        let mut best = (Kind::J, f64::INFINITY);
        for &kind in candidates {
            if recovery_time(kind) < best.1 {
                let time = self.time(kind, method);
                best = if time < best.1 { (kind, time) } else { best };
            }
        }
        best.0
    }
}

/// Nanoseconds to get from a root to j.
fn recovery_time(kind: Kind) -> f64 {
    match kind {
        Kind::WeberTrace(_) => 300e3,
        Kind::DoubleEta(quotient) => {
            let (precision, roots) = (
                ModularPolynomial::precision(quotient),
                f64::from(quotient.degree_in_j()),
            );
            let values = (roots + 1.0) * f64::from(quotient.degree()) * 0.7;
            values * (eta_products(precision) + 25.0) * product_time(precision) + 100e3 * roots
        }
        _ => 0.0,
    }
}

/// The peak in bytes for `values` values, where the largest polynomial has this degree. It is
/// complex if it is one of several, unless it belongs to a genus that is its own conjugate.
pub(super) fn memory(values: u64, degree: u64, is_complex: bool, precision: Precision) -> u64 {
    let number = 8.0 * precision.limbs() as f64;
    // Values, summaries and exact results; the transforms of the largest products, of which
    // several threads can each have one; the powers in a series.
    let lists = values as f64 * (3.0 * number + 400.0);
    let concurrent = (parallel::threads() as u64).min(values / degree / 2).max(1) as f64;
    let transforms = degree as f64
        * number
        * if is_complex {
            25.0 * (1.0 + concurrent)
        } else {
            36.0
        };
    let series = (precision.bits().isqrt() as f64 + 64.0) * 2.0 * number;
    (lists + if degree >= 20 { transforms } else { 0.0 } + series) as u64
}

/// No more than [`memory`] will come to, from the discriminant and its class number alone.
pub(super) fn least_memory(discriminant: &Discriminant, class_number: u64, kind: Kind) -> u64 {
    let values = class_number
        / if kind.is_paired(discriminant.value()) {
            2
        } else {
            1
        };
    memory(
        values,
        1,
        false,
        Precision::at_least(peak_bits(discriminant.value()) / kind.height_factor()),
    )
}
