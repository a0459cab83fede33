//! From values of the class invariant to j-invariants whose ring is exactly O_D.
//!
//! For most invariants j is a rational function of the value. For the others it is one of several
//! roots, and the rest belong to unrelated curves. Those are ruled out by their orders; what is
//! left is certain once it is no more than must be there. Only where it is more, which takes a
//! small field, does the Hilbert class polynomial have to decide.

use super::roots::Prepared;
use crate::class_polynomial::Method;
use crate::class_polynomial::plan::Plan;
use crate::class_polynomial::system::Kind;
use crate::curve::Equation;
use crate::field::{Element, Field, Polynomial, Wanted};
use crate::parallel;
use crate::prelude::*;
use crate::progress::Stage;

/// Enough to expose an unrelated curve in all but small fields.
const SAMPLE_POINTS: usize = 4;

/// At least one j-invariant, or all h in ascending order.
pub(super) fn j_invariants(
    prepared: &Prepared,
    field: &Field,
    traces: &[BigInt],
    wanted: Wanted,
    budget: u64,
) -> Result<Vec<Element>> {
    let system = &prepared.plan.system;
    let rows = prepared
        .modular_polynomial
        .iter()
        .flat_map(|polynomial| polynomial.rows());
    let recovery = Recovery {
        field,
        kind: system.kind,
        discriminant: system.discriminant.value(),
        traces,
        rows: rows
            .map(|row| field.integer_polynomial(row))
            .collect::<Result<_>>()?,
        // A double eta quotient has one value at τ and at −N/τ, which differ by an ideal of norm N.
        certain: if system.mirror(0) == 0 { 1 } else { 2 },
    };
    if wanted == Wanted::One {
        let candidates = recovery.candidates(&prepared.values(field, Wanted::One, budget)?[0])?;
        if (1..=recovery.certain).contains(&candidates.len()) {
            return Ok(candidates);
        }
    }
    let values = prepared.values(field, Wanted::All, budget)?;
    let meter = field.monitor.begin(Stage::Curve, values.len())?;
    let each = parallel::try_map(values.len() > 16, values.len(), |index| {
        meter
            .advance(1)
            .and_then(|()| recovery.candidates(&values[index]))
    })?;
    let mut all = each.concat();
    all.sort_by_cached_key(|j| field.export(j));
    all.dedup();
    // Reduction keeps the h j-invariants distinct, as p splits and does not divide the conductor.
    let class_number = system.class_number() as usize;
    if all.len() > class_number {
        let plan = Plan::new(
            &system.discriminant,
            &[Kind::J],
            Method::Full,
            budget,
            &field.monitor,
        )?;
        let hilbert =
            field.integer_polynomial(plan.class_polynomial(&field.monitor)?.coefficients())?;
        all.retain(|j| field.is_zero(&field.evaluate(&hilbert, j)));
    }
    if all.len() != class_number {
        return Err(Error::internal(
            "the number of j-invariants is not the class number",
        ));
    }
    Ok(all)
}

/// An ordinary curve has j = 0 or 1728 just when its discriminant is −3 or −4.
pub(super) fn fits_special_j(field: &Field, j: &Element, discriminant: i64) -> bool {
    field.is_zero(j) == (discriminant == -3) && (*j == field.integer(1728)) == (discriminant == -4)
}

struct Recovery<'a> {
    field: &'a Field,
    kind: Kind,
    discriminant: i64,
    traces: &'a [BigInt],
    /// The modular polynomial of a double eta quotient, by the power of J.
    rows: Vec<Polynomial>,
    /// How many distinct j-invariants of O_D each value gives.
    certain: usize,
}

impl Recovery<'_> {
    /// Distinct j-invariants that include all those of O_D with this value.
    fn candidates(&self, value: &Element) -> Result<Vec<Element>> {
        let field = self.field;
        let mut candidates = match self.kind {
            Kind::J => vec![value.clone()],
            Kind::Gamma2 => vec![field.pow(value, &3u32.into())?],
            _ if self.kind.is_cubic(self.discriminant) => vec![value.clone()],
            Kind::Weber(case) => {
                let relation = case.relation();
                let (scale, power) = (
                    field.integer(1u32 << relation.twos),
                    field.pow(value, &relation.exponent.unsigned_abs().into())?,
                );
                let y = if relation.exponent < 0 {
                    field.div(&scale, &power)?
                } else {
                    field.mul(&scale, &power)
                };
                vec![field.div(
                    &field.pow(&field.add(&y, &field.integer(relation.shift)), &3u32.into())?,
                    &y,
                )?]
            }
            Kind::WeberTrace(case) => self.trace_candidates(value, case.cube == 3)?,
            Kind::DoubleEta(_) => field.roots(
                &self
                    .rows
                    .iter()
                    .map(|row| field.evaluate(row, value))
                    .collect::<Vec<_>>(),
            )?,
        };
        for index in (0..candidates.len()).rev() {
            if candidates.len() > self.certain && !self.is_plausible(&candidates[index])? {
                candidates.remove(index);
            }
        }
        Ok(candidates)
    }

    /// Whether j can belong to O_D, as far as a few points tell.
    fn is_plausible(&self, j: &Element) -> Result<bool> {
        let field = self.field;
        let fits = fits_special_j(field, j, self.discriminant);
        if !fits || self.discriminant >= -4 {
            return Ok(fits);
        }
        let points = if field.size.value().bits() > 64 {
            1
        } else {
            SAMPLE_POINTS
        };
        Ok(!Equation::with_j_invariant(field, j)?
            .remaining_traces(self.traces, points, 0)?
            .is_empty())
    }

    /// The three values r of f (or f³) above a class are the roots of x³ − 2a·x² + e·x − n, where
    /// the trace gives e, the norm n is 2 (or 8), and a is unknown. Three of Graeffe's steps give
    /// the cubic of the r⁸, and one of its coefficients is known: an equation for a.
    fn trace_candidates(&self, value: &Element, cubed: bool) -> Result<Vec<Element>> {
        let field = self.field;
        let mut norm: i64 = if cubed { 8 } else { 2 };
        let mut first = vec![field.zero(), field.integer(2)];
        let mut second = field.poly_scale(
            core::slice::from_ref(value),
            &field.integer(if cubed { 4 } else { 2 }),
        );
        for _ in 0..3 {
            let step = |squared: &[Element], other: &[Element], factor: i64| {
                Ok::<_, Error>(field.poly_sub(
                    &field.poly_mul(squared, squared)?,
                    &field.poly_scale(other, &field.integer(factor)),
                ))
            };
            (first, second, norm) = (
                step(&first, &second, 2)?,
                step(&second, &first, 2 * norm)?,
                norm * norm,
            );
        }
        // The f⁸ are the roots of Y³ + γ₂·Y² − 256, and the f²⁴ are those of
        // Y³ + (j − 768)·Y² + 3·2¹⁶·Y − 2²⁴.
        let equation = field.poly_sub(&second, &[field.integer(if cubed { 3 << 16 } else { 0 })]);
        let j = |a: &Element| {
            let negated = field.neg(&field.evaluate(&first, a));
            if cubed {
                Ok(field.add(&negated, &field.integer(768)))
            } else {
                field.pow(&negated, &3u32.into())
            }
        };
        let mut candidates: Vec<Element> = field
            .roots(&equation)?
            .iter()
            .map(j)
            .collect::<Result<_>>()?;
        candidates.sort_by_cached_key(|j| field.export(j));
        candidates.dedup();
        Ok(candidates)
    }
}
