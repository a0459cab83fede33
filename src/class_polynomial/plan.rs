//! From a request to a plan: the invariant, the method, the layout, the precision, and whether it
//! all fits in memory.

use super::cost::{self, Profile};
use super::product::{Leaves, precision_for};
use super::system::{Kind, System};
use super::tower::Tower;
use super::{ClassPolynomial, GenusDivisor, Invariant, Method, divisor};
use crate::float::Precision;
use crate::float::polar::Polar;
use crate::forms::{ClassGroup, Discriminant};
use crate::genus::GenusField;
use crate::limits::check_memory;
use crate::prelude::*;
use crate::progress::Monitor;
use crate::reconstruct::Reconstructor;
use alloc::sync::Arc;

/// What a computation will use, known before it starts.
///
/// ```
/// let estimate = cm_curves::CmBuilder::new(-10_000_019).estimate()?;
/// assert_eq!((estimate.class_number(), estimate.degrees()), (1275, &[3, 5, 5, 17][..]));
/// # Ok::<(), cm_curves::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Estimate {
    class_number: u64,
    invariant: Invariant,
    method: Method,
    degrees: Vec<usize>,
    evaluations: usize,
    precision: Precision,
    memory: u64,
}

impl Estimate {
    /// The class number h.
    pub fn class_number(&self) -> u64 {
        self.class_number
    }

    /// The invariant, with nothing left to choose.
    pub fn invariant(&self) -> Invariant {
        self.invariant
    }

    /// The method; never `Auto`.
    pub fn method(&self) -> Method {
        self.method
    }

    /// The degrees of the polynomials of which a root is taken, in turn.
    pub fn degrees(&self) -> &[usize] {
        &self.degrees
    }

    /// How many values are computed at the full precision.
    pub fn evaluations(&self) -> usize {
        self.evaluations
    }

    /// About the working precision, in bits.
    pub fn precision_bits(&self) -> u64 {
        self.precision.bits()
    }

    /// About the peak of heap memory for the polynomials, in bytes, with the current threads.
    pub fn memory_bytes(&self) -> u64 {
        self.memory
    }
}

/// The exact data from which the roots are found in any field.
#[derive(Debug)]
pub(crate) enum Exact {
    Tower(Tower),
    Divisor(GenusDivisor),
}

#[derive(Clone, Debug)]
pub(crate) struct Plan {
    pub system: Arc<System>,
    leaves: Leaves,
    pub estimate: Estimate,
}

impl Plan {
    /// The invariants to choose from, unless the request can be refused at once.
    pub fn admit(
        discriminant: &Discriminant,
        invariant: Invariant,
        budget: u64,
    ) -> Result<Vec<Kind>> {
        let candidates: Vec<Kind> = match invariant {
            Invariant::Auto => Kind::all(discriminant).collect(),
            _ => vec![Kind::resolve(discriminant, invariant)?],
        };
        // Below this the class group is too small to matter, and is quicker found than estimated.
        if discriminant.value() < -(1 << 28) {
            let class_number = discriminant.estimated_class_number();
            let least = candidates
                .iter()
                .map(|&kind| cost::least_memory(discriminant, class_number, kind))
                .min();
            check_memory(class_number, least.unwrap_or(0), budget)?;
        }
        Ok(candidates)
    }

    pub fn new(
        discriminant: &Discriminant,
        candidates: &[Kind],
        method: Method,
        budget: u64,
        monitor: &Monitor,
    ) -> Result<Self> {
        let group = ClassGroup::enumerate(discriminant.clone(), monitor)?;
        let profile = Profile::new(&group);
        let kind = profile.cheapest(candidates, method);
        let method = if method == Method::Auto && profile.favours_genera(kind) {
            Method::GenusConjugates
        } else {
            method
        };
        profile.refuse_early(kind, method, budget)?;

        let system = System::new(group, kind, monitor)?;
        let size = system.group.forms().len();
        let (leaves, degrees, method) = match method {
            Method::Genus | Method::GenusConjugates => (
                Leaves::new(&system, &divisor::by_genus(&system), 1, monitor)?,
                vec![size / GenusField::of(discriminant).genus_count()],
                method,
            ),
            Method::Full => (
                Leaves::new(&system, &(0..size).collect::<Vec<_>>(), 1, monitor)?,
                vec![size],
                method,
            ),
            Method::Auto | Method::Tower => {
                let bottom = system.inseparable();
                let (multiplicity, last) = if kind.is_cubic(discriminant.value()) {
                    (1, 3)
                } else {
                    (bottom.len(), 1)
                };
                let chain = system.group.chain(bottom, monitor)?;
                let mut degrees = chain.indices;
                if last > 1 || degrees.is_empty() {
                    degrees.push(last);
                }
                let method = if method == Method::Auto && degrees == [size] {
                    Method::Full
                } else {
                    Method::Tower
                };
                (
                    Leaves::new(&system, &chain.order, multiplicity, monitor)?,
                    degrees,
                    method,
                )
            }
        };
        Self::sized(Arc::new(system), leaves, degrees, method, budget, monitor)
    }

    fn sized(
        system: Arc<System>,
        leaves: Leaves,
        degrees: Vec<usize>,
        method: Method,
        budget: u64,
        monitor: &Monitor,
    ) -> Result<Self> {
        let estimates = leaves.estimates(&system, monitor)?;
        let field = GenusField::of(&system.discriminant);
        let largest = degrees.iter().copied().max().unwrap_or(1);
        let (mut evaluated, mut precision) =
            (leaves.evaluated(), precision_for(&estimates, &degrees));
        let mut values = leaves.len();
        let is_complex = largest < values && (method != Method::Genus || system.mirror(0) != 0);
        if method == Method::Genus {
            let bound = |genus: &[Polar]| -> f64 {
                genus
                    .iter()
                    .map(|value| {
                        value.log2.max(0.0) + libm::log2(1.0 + libm::exp2(-value.log2.abs()))
                    })
                    .sum()
            };
            precision = Reconstructor::estimate(
                &field,
                estimates.chunks(largest).map(bound).fold(0.0, f64::max),
            )?;
            evaluated.retain(|&leaf| leaf < largest);
            // The tables of the reconstruction outweigh the values of the other genera.
            values = largest + 3 * field.degree();
        }
        let estimate = Estimate {
            class_number: system.class_number(),
            invariant: system.kind.invariant(),
            method,
            degrees,
            evaluations: evaluated.len(),
            precision,
            memory: cost::memory(values as u64, largest as u64, is_complex, precision),
        };
        check_memory(estimate.class_number, estimate.memory, budget)?;
        Ok(Self {
            system,
            leaves,
            estimate,
        })
    }

    /// The same tower with a step merged into the next.
    pub fn merged(&self, step: usize, budget: u64, monitor: &Monitor) -> Result<Self> {
        let mut degrees = self.estimate.degrees.clone();
        let upper = degrees.remove(step);
        degrees[step] *= upper;
        Self::sized(
            self.system.clone(),
            self.leaves.clone(),
            degrees,
            self.estimate.method,
            budget,
            monitor,
        )
    }

    pub fn compute(&self, monitor: &Monitor) -> Result<Exact> {
        self.compute_from(
            (self.estimate.method != Method::Genus).then_some(self.estimate.precision),
            monitor,
        )
    }

    /// Starts at this precision, or else at the method's own, and raises it as needed.
    pub(super) fn compute_from(
        &self,
        precision: Option<Precision>,
        monitor: &Monitor,
    ) -> Result<Exact> {
        let Estimate {
            method,
            ref degrees,
            ..
        } = self.estimate;
        Ok(match method {
            Method::Genus | Method::GenusConjugates => Exact::Divisor(GenusDivisor::compute(
                &self.system,
                &self.leaves,
                method,
                precision,
                monitor,
            )?),
            _ => Exact::Tower(Tower::compute(
                &self.system,
                &self.leaves,
                degrees,
                precision.unwrap_or(self.estimate.precision),
                monitor,
            )?),
        })
    }

    /// For a plan of [`Method::Full`].
    pub fn class_polynomial(&self, monitor: &Monitor) -> Result<ClassPolynomial> {
        let Estimate {
            invariant,
            ref degrees,
            precision,
            ..
        } = self.estimate;
        let mut coefficients =
            Tower::compute(&self.system, &self.leaves, degrees, precision, monitor)?.numbers;
        coefficients.push(BigInt::one());
        Ok(ClassPolynomial {
            invariant,
            coefficients,
        })
    }
}
