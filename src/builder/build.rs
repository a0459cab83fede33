//! The work that a builder can be asked for.

use super::options::{Choice, CmBuilder, QUICK_TEST_BITS};
use super::roots::Prepared;
use super::{frobenius, recover};
use crate::class_polynomial::plan::{Exact, Plan};
use crate::class_polynomial::{ClassPolynomial, Estimate, GenusDivisor, Method};
use crate::curve::{Curve, Model, twist};
use crate::field::{FieldElement, FiniteField, Wanted};
use crate::forms::Discriminant;
use crate::integer::{IntoInteger, PrimePower, prime};
use crate::kernel::Backend;
use crate::prelude::*;
use crate::progress::Stage;
use alloc::sync::Arc;
use once_cell::race::OnceBox;

impl CmBuilder {
    /// The curve over the field of q = `field_size` elements.
    ///
    /// The same call gives the same curve on every platform, with any threads and features.
    ///
    /// # Errors
    /// If D is no discriminant; q is no prime power of at most 16384 bits; no ordinary curve over
    /// F_q has this D, or the order; the invariant, method, modulus, model or subgroup does not
    /// apply; the work would pass the memory budget; or it is cancelled.
    pub fn build(&self, field_size: impl IntoInteger) -> Result<Curve> {
        let (size, traces) = self.admit_field(field_size)?;
        let trace = self.choose_trace(&size, &traces)?;
        let order = frobenius::complement(size.value(), &trace).into_parts().1;
        let subgroup = self
            .subgroup
            .as_ref()
            .map(|prime| self.check_subgroup(prime, &order))
            .transpose()?;
        if self.model == Model::MinusThree
            && (self.discriminant == -3 || *size.prime() <= 3u32.into())
        {
            return Err(Error::NoSuchModel {
                reason: "a = -3 needs p > 3, and D other than -3, where a = 0".into(),
            });
        }
        let (description, prepared) = self.prepare_field(size)?;
        let field = &description.arithmetic(&self.controls.monitor);

        let first_in_model = |wanted: Wanted| {
            let roots =
                recover::j_invariants(&prepared, field, &traces, wanted, self.controls.budget)?;
            let meter = field.monitor.begin(Stage::Curve, 2)?;
            for j in roots {
                if let Some(equation) =
                    twist::with_trace(field, &j, &traces, &trace)?.in_model(self.model)?
                {
                    return meter.advance(1).map(|()| Some((j, equation)));
                }
            }
            Ok(None)
        };
        let any = if self.canonical {
            None
        } else {
            first_in_model(Wanted::One)?
        };
        let (j, equation) = any
            .map_or_else(|| first_in_model(Wanted::All), |found| Ok(Some(found)))?
            .ok_or_else(|| {
                let class_number = prepared.plan.estimate.class_number();
                Error::NoSuchModel {
                    reason: format!(
                        "no curve with this D and order has a = -3, at any root of the class polynomial (h = {class_number})"
                    ),
                }
            })?;
        if equation.j_invariant()?.as_ref() != Some(&j) {
            return Err(Error::internal(
                "an equation has another j-invariant than it was made for",
            ));
        }
        let curve = Curve {
            subgroup: match subgroup {
                Some(prime) => {
                    OnceBox::with_value(Box::new(Some(equation.subgroup(&order, prime)?)))
                }
                None => OnceBox::new(),
            },
            j_invariant: field.export(&j),
            coefficients: equation
                .coefficients()
                .map(|coefficient| field.export(coefficient)),
            field: description.clone(),
            discriminant: self.discriminant,
            unread_keys: Vec::new(),
            order,
            trace,
            invariant: prepared.plan.estimate.invariant(),
            method: prepared.plan.estimate.method(),
        };
        field.monitor.report(Stage::Curve, 1.0).map(|()| curve)
    }

    /// The j-invariants of all h curves over F_q with this discriminant, ascending.
    ///
    /// # Errors
    /// As [`build`](Self::build), but for the order, the model and the subgroup.
    ///
    /// ```
    /// let roots = cm_curves::CmBuilder::new(-55).j_invariants(59)?;
    /// assert_eq!(roots.iter().map(|j| j.to_string()).collect::<Vec<_>>(), ["7", "38", "43", "53"]);
    /// # Ok::<(), cm_curves::Error>(())
    /// ```
    pub fn j_invariants(&self, field_size: impl IntoInteger) -> Result<Vec<FieldElement>> {
        let (size, traces) = self.admit_field(field_size)?;
        let (description, prepared) = self.prepare_field(size)?;
        let field = description.arithmetic(&self.controls.monitor);
        let roots = recover::j_invariants(
            &prepared,
            &field,
            &traces,
            Wanted::All,
            self.controls.budget,
        )?;
        Ok(roots.iter().map(|j| field.export(j)).collect())
    }

    /// The 2, 4 or 6 orders that curves over F_q with this discriminant have, ascending. It needs no
    /// class polynomial, so D may be of any size.
    ///
    /// # Errors
    /// If D is no discriminant, q is no prime power, or there is no such curve.
    ///
    /// ```
    /// assert_eq!(cm_curves::CmBuilder::new(-7).possible_orders(23)?, [16u32.into(), 32u32.into()]);
    /// # Ok::<(), cm_curves::Error>(())
    /// ```
    pub fn possible_orders(&self, field_size: impl IntoInteger) -> Result<Vec<BigUint>> {
        let (size, traces) = self.traces(field_size)?;
        Ok(orders(&size, &traces))
    }

    /// Does now all that depends on D alone, so that the builder and its clones serve many fields
    /// quickly. Setting another invariant or method discards it.
    ///
    /// # Errors
    /// As [`estimate`](Self::estimate).
    ///
    /// ```
    /// let builder = cm_curves::CmBuilder::new(-55).precompute()?;
    /// for q in [59, 71, 199] {
    ///     assert_eq!(builder.j_invariants(q)?.len(), 4);
    /// }
    /// # Ok::<(), cm_curves::Error>(())
    /// ```
    pub fn precompute(self) -> Result<Self> {
        let prepared = Prepared::new(self.plan(self.method)?, &self.controls.monitor)?;
        Ok(Self {
            prepared: Some(Arc::new(prepared)),
            ..self
        })
    }

    /// The invariant, the method and the resources that the polynomials will take.
    ///
    /// # Errors
    /// If D is no discriminant, the invariant or the method does not apply, the work would pass the
    /// memory budget, or it is cancelled.
    pub fn estimate(&self) -> Result<Estimate> {
        Ok(self.plan(self.method)?.estimate)
    }

    /// The class polynomial of the invariant, by [`Method::Full`]. For the Hilbert class polynomial
    /// set [`Invariant::J`](crate::Invariant::J), as `Auto` picks the fastest.
    ///
    /// # Errors
    /// As [`estimate`](Self::estimate), and if another method is set.
    pub fn class_polynomial(&self) -> Result<ClassPolynomial> {
        if !matches!(self.method, Method::Auto | Method::Full) {
            return Err(Error::invalid(format!(
                "the method {} does not give the whole class polynomial; use full",
                self.method
            )));
        }
        self.plan(Method::Full)?
            .class_polynomial(&self.controls.monitor)
    }

    /// The divisor of the class polynomial over the genus field, by [`Method::Genus`] or, for
    /// `Auto` too, by [`Method::GenusConjugates`].
    ///
    /// # Errors
    /// As [`estimate`](Self::estimate), and if another method is set.
    pub fn genus_divisor(&self) -> Result<GenusDivisor> {
        let method = if self.method == Method::Auto {
            Method::GenusConjugates
        } else {
            self.method
        };
        if matches!(method, Method::Genus | Method::GenusConjugates)
            && let Exact::Divisor(divisor) = self.plan(method)?.compute(&self.controls.monitor)?
        {
            return Ok(divisor);
        }
        Err(Error::invalid(format!(
            "the method {method} does not give the genus divisor; use genus or genus-conjugates"
        )))
    }

    fn plan(&self, method: Method) -> Result<Plan> {
        Backend::check_request()?;
        let discriminant = Discriminant::new(self.discriminant)?;
        let candidates = Plan::admit(&discriminant, self.invariant, self.controls.budget)?;
        Plan::new(
            &discriminant,
            &candidates,
            method,
            self.controls.budget,
            &self.controls.monitor,
        )
    }

    /// The field and the exact data, each only after the checks that are quicker than it.
    fn prepare_field(&self, size: PrimePower) -> Result<(FiniteField, Arc<Prepared>)> {
        let field = |plan: &Plan| {
            Prepared::check_memory(plan, &size, self.controls.budget)?;
            FiniteField::build(
                size.clone(),
                self.modulus.as_deref(),
                &self.controls.monitor,
            )
        };
        if let Some(prepared) = &self.prepared {
            return Ok((field(&prepared.plan)?, prepared.clone()));
        }
        let plan = self.plan(self.method)?;
        Ok((
            field(&plan)?,
            Arc::new(Prepared::new(plan, &self.controls.monitor)?),
        ))
    }

    fn traces(&self, field_size: impl IntoInteger) -> Result<(PrimePower, Vec<BigInt>)> {
        let monitor = &self.controls.monitor;
        Discriminant::new(self.discriminant)?;
        monitor.report(Stage::Field, 0.0)?;
        let size = PrimePower::recognise(field_size.into_integer(), monitor)?;
        let traces = frobenius::traces(self.discriminant, &size, monitor)?;
        Ok((size, traces))
    }

    /// Testing a huge q takes seconds, so what can be refused at once comes first there.
    fn admit_field(&self, field_size: impl IntoInteger) -> Result<(PrimePower, Vec<BigInt>)> {
        let field_size = field_size.into_integer();
        if self.prepared.is_none() && field_size.bits() > QUICK_TEST_BITS {
            self.plan(self.method)?;
        }
        self.traces(field_size)
    }

    fn choose_trace(&self, size: &PrimePower, traces: &[BigInt]) -> Result<BigInt> {
        let wanted = match &self.choice {
            Choice::Trace(trace) => trace.clone(),
            Choice::Order(order) => frobenius::complement(size.value(), order),
            Choice::Default => {
                for (trace, order) in traces.iter().zip(orders(size, traces)) {
                    if prime::test(&order, &self.controls.monitor)? {
                        return Ok(trace.clone());
                    }
                }
                traces[0].clone()
            }
        };
        if !traces.contains(&wanted) {
            return Err(Error::ImpossibleOrder {
                order: frobenius::complement(size.value(), &wanted),
                possible: orders(size, traces),
            });
        }
        Ok(wanted)
    }

    fn check_subgroup<'a>(&self, candidate: &'a BigInt, order: &BigUint) -> Result<&'a BigUint> {
        let factor = candidate.magnitude();
        if candidate.is_positive()
            && order.is_multiple_of(factor)
            && prime::test(factor, &self.controls.monitor)?
        {
            return Ok(factor);
        }
        Err(Error::invalid(format!(
            "the subgroup's order must be a prime factor of the curve's order, {order}"
        )))
    }
}

fn orders(size: &PrimePower, traces: &[BigInt]) -> Vec<BigUint> {
    traces
        .iter()
        .map(|trace| frobenius::complement(size.value(), trace).into_parts().1)
        .collect()
}
