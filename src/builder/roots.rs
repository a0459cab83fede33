//! Values of the class invariant in a finite field, from the exact data.

use crate::class_polynomial::GenusDivisor;
use crate::class_polynomial::plan::{Exact, Plan};
use crate::class_polynomial::system::Kind;
use crate::field::{Element, Field, Polynomial, Quotient, Wanted};
use crate::integer::PrimePower;
use crate::limits;
use crate::modular::ModularPolynomial;
use crate::parallel;
use crate::prelude::*;
use crate::progress::{Meter, Monitor, Stage};

/// All that depends on the discriminant alone.
#[derive(Debug)]
pub(super) struct Prepared {
    pub plan: Plan,
    exact: Exact,
    pub modular_polynomial: Option<ModularPolynomial>,
}

/// The step of a tower at which two cosets have the same trace in the field.
struct Collision(usize);

type Descent = core::result::Result<Vec<Element>, Collision>;

impl Prepared {
    pub fn new(plan: Plan, monitor: &Monitor) -> Result<Self> {
        let exact = plan.compute(monitor)?;
        let modular_polynomial = match plan.system.kind {
            Kind::DoubleEta(quotient) => Some(ModularPolynomial::compute(quotient, monitor)?),
            _ => None,
        };
        Ok(Self {
            plan,
            exact,
            modular_polynomial,
        })
    }

    /// Refuses a field in which finding the roots would pass the budget.
    pub fn check_memory(plan: &Plan, size: &PrimePower, budget: u64) -> Result<()> {
        let (bits, degree) = (size.prime().bits(), u64::from(size.exponent()));
        let (element, transformed) = match (bits, degree) {
            _ if size.prime().is_even() => (degree / 8, degree),
            (_, 1) => (bits / 8, 8 * (bits / 25 + 2)),
            _ => (
                8 * degree * bits.div_ceil(64),
                16 * degree * (bits / 25 + 2),
            ),
        };
        // The half-gcd holds some 24 polynomials, and as many transforms of their length.
        let estimate = &plan.estimate;
        let largest = estimate.degrees().iter().copied().max().unwrap_or(1) as u64;
        let bytes = (element + 80) * (3 * estimate.class_number() + 12 * largest)
            + 24 * transformed * largest;
        limits::check_memory(
            estimate.class_number(),
            bytes + estimate.memory_bytes() / 8,
            budget,
        )
    }

    /// One value of the invariant, or all. Where those lie in a cubic extension, their j instead.
    pub fn values(&self, field: &Field, wanted: Wanted, budget: u64) -> Result<Vec<Element>> {
        let mut coarser: Option<(Plan, Exact)> = None;
        loop {
            let (plan, exact) = coarser
                .as_ref()
                .map_or((&self.plan, &self.exact), |(plan, exact)| (plan, exact));
            let degrees = plan.estimate.degrees();
            let work = match wanted {
                Wanted::One => 2 * degrees.iter().sum::<usize>(),
                Wanted::All => {
                    plan.system.group.forms().len()
                        * (degrees[degrees.len() - 1].ilog2() as usize + 1)
                }
            };
            let meter = field.monitor.begin(
                Stage::Roots,
                work.saturating_mul(field.size.value().bits() as usize),
            )?;
            let solver = Solver {
                plan,
                field,
                wanted,
                meter,
            };
            let step = match exact {
                Exact::Divisor(divisor) => return solver.divisor(divisor),
                Exact::Tower(tower) => {
                    let mut numbers = field.integer_polynomial(&tower.numbers)?;
                    numbers.resize(tower.numbers.len(), field.zero());
                    match solver.descend(&tower.degrees, 0, numbers)? {
                        Ok(values) => return Ok(values),
                        Err(Collision(step)) => step,
                    }
                }
            };
            // The last step has no denominator, so merging ends.
            let plan = plan.merged(step, budget, &field.monitor)?;
            let exact = plan.compute(&field.monitor)?;
            coarser = Some((plan, exact));
        }
    }
}

struct Solver<'a> {
    plan: &'a Plan,
    field: &'a Field,
    wanted: Wanted,
    meter: Meter<'a>,
}

impl Solver<'_> {
    fn x(&self) -> Polynomial {
        vec![self.field.zero(), self.field.one()]
    }

    /// The roots of a factor of the class polynomial.
    fn leaves(&self, factor: Polynomial) -> Result<Vec<Element>> {
        let (field, system) = (self.field, &self.plan.system);
        let element = match system.kind {
            // The three roots above a class of D share their j = (Y + shift)³/Y, Y = 2^twos/x^e.
            Kind::Weber(case) if system.kind.is_cubic(system.discriminant.value()) => {
                let (relation, ring) = (case.relation(), Quotient::new(field, &factor)?);
                let (scale, exponent) = (
                    field.integer(1u32 << relation.twos),
                    relation.exponent.unsigned_abs().into(),
                );
                let inverse =
                    field.poly_scale(&factor[1..], &field.div(&field.integer(-1), &factor[0])?);
                let y = field.poly_scale(&ring.pow(&inverse, &exponent, &self.meter)?, &scale);
                let cube = ring.pow(
                    &field.poly_add(&y, &[field.integer(relation.shift)]),
                    &3u32.into(),
                    &self.meter,
                )?;
                field.poly_scale(
                    &ring.mul(&cube, &ring.pow(&self.x(), &exponent, &self.meter)?)?,
                    &field.div(&field.one(), &scale)?,
                )
            }
            _ => self.x(),
        };
        field.split(factor, element, self.wanted, &self.meter)
    }

    /// The divisor modulo one prime above p; its conjugates give the other roots.
    fn divisor(&self, divisor: &GenusDivisor) -> Result<Vec<Element>> {
        let (field, genus) = (self.field, divisor.field());
        let basis = field.genus_basis(genus)?;
        let masks = (0..genus.degree()).filter(|mask| mask.count_ones() % 2 == 0);
        let mut values = Vec::new();
        for mask in masks.take(if self.wanted == Wanted::One {
            1
        } else {
            usize::MAX
        }) {
            let moved: Vec<Element> = (0..genus.degree())
                .map(genus.automorphism(mask))
                .map(|(index, sign)| {
                    if sign < 0 {
                        field.neg(&basis[index])
                    } else {
                        basis[index].clone()
                    }
                })
                .collect();
            values.extend(
                self.leaves(
                    divisor
                        .coefficients()
                        .iter()
                        .map(|c| field.reduce_genus(c, &moved))
                        .collect::<Result<_>>()?,
                )?,
            );
        }
        Ok(values)
    }

    /// The values in the coset with this summary, whose last number is the negated trace.
    fn descend(
        &self,
        degrees: &[usize],
        step: usize,
        mut summary: Vec<Element>,
    ) -> Result<Descent> {
        let (field, degree) = (self.field, degrees[step]);
        let negated_trace = summary.pop().ok_or(Error::internal("a summary is empty"))?;
        let numerators = summary.split_off(degree - 1);
        let mut polynomial = summary;
        polynomial.extend([negated_trace, field.one()]);
        if step + 1 == degrees.len() {
            return self.leaves(polynomial).map(Ok);
        }
        let derivative = field.derivative(&polynomial);
        let child = |trace: &Element| {
            field.monitor.check()?;
            let Some(scale) = field.invert(&field.evaluate(&derivative, trace))? else {
                return Ok(Err(Collision(step)));
            };
            let numbers = numerators
                .chunks(degree)
                .map(|numerator| field.mul(&field.evaluate(numerator, trace), &scale));
            self.descend(
                degrees,
                step + 1,
                numbers.chain([field.neg(trace)]).collect(),
            )
        };
        let traces =
            |wanted: Wanted| field.split(polynomial.clone(), self.x(), wanted, &self.meter);
        if self.wanted == Wanted::All {
            let traces = traces(Wanted::All)?;
            let children = parallel::try_map(numerators.len() > 16, traces.len(), |index| {
                child(&traces[index])
            })?;
            return Ok(children
                .into_iter()
                .collect::<core::result::Result<Vec<_>, _>>()
                .map(|values| values.concat()));
        }
        let mut outcome = child(&traces(Wanted::One)?[0])?;
        if outcome.is_err() {
            // Another coset may do.
            for trace in traces(Wanted::All)? {
                outcome = child(&trace)?;
                if outcome.is_ok() {
                    break;
                }
            }
        }
        Ok(outcome)
    }
}
