//! The work that a builder can be asked for.

use super::job::{Goal, Job};
use super::options::Precomputed;
use super::roots::Roots;
use super::{CmBuilder, Curve};
use crate::analytic::{ClassPolynomial, Exact, GenusDivisor};
use crate::controls::Stage;
use crate::curve::{EllipticCurve, Frobenius};
use crate::field::{FieldElement, FiniteField};
use crate::integer::{Number, PrimePower};
use crate::layout::{Engine, Estimate, Layout, Method, Request};
use crate::prelude::*;
use alloc::sync::Arc;

impl CmBuilder {
    /// The curve over the field of q = `field_size` elements.
    ///
    /// The same call gives the same curve on every platform, with any threads and features.
    ///
    /// # Errors
    /// If D is no discriminant; q is no prime power of at most 16384 bits; no ordinary curve over
    /// F_q has this D, or the order; the invariant, method, modulus, model or subgroup does not
    /// apply; the work would pass a budget; or it is cancelled.
    pub fn build(&self, field_size: impl Number) -> Result<Curve> {
        let frobenius = self.choose_twist(self.frobenius(self.admit(field_size)?)?)?;
        self.check_subgroup(&frobenius)?;
        self.check_model(&frobenius)?;
        let layout = self.layout()?;
        let field = self.field(&layout, &frobenius)?;
        let exact = self.exact(&layout, &frobenius.size)?;
        self.curve(&layout, &exact, &field, &frobenius)
    }

    /// The second half of a build, with which a job ends too.
    pub(super) fn curve(
        &self,
        layout: &Layout,
        exact: &Exact,
        description: &FiniteField,
        frobenius: &Frobenius,
    ) -> Result<Curve> {
        let field = &description.arithmetic(&self.controls);
        let roots = Roots::new(layout, exact, field, frobenius)?;
        let (j, equation) = self.equation(&roots, field, frobenius)?;
        let mut base = EllipticCurve::new(description, &equation, &frobenius.trace, None)?;
        if base.j_invariant != field.export(&j) {
            return Err(Error::internal(
                "an equation has another j-invariant than it was made for",
            ));
        }
        if let Some(prime) = &self.subgroup {
            base.set_subgroup(Some(equation.subgroup(&base.order, prime.magnitude())?));
        }
        if let Some((size, factors)) = &self.composite {
            base.composite = Some(equation.composite_subgroup(&base.order, size, factors)?);
        }
        self.controls.report(Stage::Curve, 1.0)?;
        let Estimate {
            invariant,
            method,
            engine,
            ..
        } = layout.estimate;
        Ok(Curve::new(
            base,
            self.discriminant,
            invariant,
            method,
            engine,
        ))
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
    pub fn j_invariants(&self, field_size: impl Number) -> Result<Vec<FieldElement>> {
        let frobenius = self.frobenius(self.admit(field_size)?)?;
        let layout = self.layout()?;
        self.all_roots(&layout, &self.field(&layout, &frobenius)?, &frobenius)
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
    pub fn possible_orders(&self, field_size: impl Number) -> Result<Vec<BigUint>> {
        Ok(self.frobenius(field_size.read()?)?.orders())
    }

    /// Does now all that depends on D alone, so that the builder and its clones serve many fields
    /// quickly. `Engine::Auto` takes the analytic engine here where that fits, as it leaves far less
    /// to each field. Setting another invariant, method or engine discards the work.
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
        let first = match self.request.engine {
            Engine::Auto if self.precomputed.is_none() => {
                self.exact_layout(self.request).map(Arc::new)
            }
            _ => self.layout(),
        };
        let layout = match first {
            Err(Error::MemoryBudget { .. } | Error::TimeBudget { .. }) => self.layout()?,
            layout => layout?,
        };
        let data = match &self.precomputed {
            Some((_, data)) => data.clone(),
            None if layout.estimate.engine == Engine::Crt => Precomputed::Plan(self.plan(&layout)?),
            None => Precomputed::Exact(self.analytic(&layout)?),
        };
        Ok(Self {
            precomputed: Some((layout, data)),
            ..self
        })
    }

    /// The invariant, the method and the resources that the work will take.
    ///
    /// # Errors
    /// If D is no discriminant, the invariant or the method does not apply, the work would pass the
    /// memory budget, or it is cancelled.
    pub fn estimate(&self) -> Result<Estimate> {
        Ok(self.layout()?.estimate.clone())
    }

    /// The estimate for the field of this size, which in a large one has more memory.
    ///
    /// # Errors
    /// As [`estimate`](Self::estimate), and if q is no prime power.
    ///
    /// ```
    /// let builder = cm_curves::CmBuilder::new(-9563);
    /// let bytes = builder.estimate_for(2393)?.memory_bytes();
    /// assert!(builder.clone().with_memory_budget(bytes).build(2393).is_ok());
    /// assert!(builder.with_memory_budget(bytes - 1).build(2393).is_err());
    /// # Ok::<(), cm_curves::Error>(())
    /// ```
    pub fn estimate_for(&self, field_size: impl Number) -> Result<Estimate> {
        let layout = self.layout()?;
        let size = PrimePower::new_with(field_size, &self.controls)?;
        let mut estimate = layout.estimate.clone();
        estimate.memory = estimate
            .memory
            .max(layout.check_field(&size, &self.controls)?);
        Ok(estimate)
    }

    /// The class polynomial of the invariant, by [`Method::Full`]. For the Hilbert class polynomial
    /// set [`Invariant::J`](crate::Invariant::J), as `Auto` picks the fastest.
    ///
    /// # Errors
    /// As [`estimate`](Self::estimate), and if another method is set.
    pub fn class_polynomial(&self) -> Result<ClassPolynomial> {
        ClassPolynomial::compute(&self.exact_layout(self.whole_request()?)?, &self.controls)
    }

    /// The class polynomial with its coefficients reduced modulo a number, which either engine gives.
    ///
    /// # Errors
    /// As [`class_polynomial`](Self::class_polynomial), and unless the modulus is above 1 and has at most 16384 bits.
    ///
    /// ```
    /// use cm_curves::{CmBuilder, Engine, Invariant};
    ///
    /// let builder = CmBuilder::new(-40).with_invariant(Invariant::J).with_engine(Engine::Crt);
    /// assert_eq!(builder.class_polynomial_modulo(101)?.to_string(), "x^2 + 81*x + 12");
    /// # Ok::<(), cm_curves::Error>(())
    /// ```
    pub fn class_polynomial_modulo(&self, modulus: impl Number) -> Result<ClassPolynomial> {
        let (modulus, layout) = (
            crate::analytic::modulus(modulus)?,
            self.layout_by(self.whole_request()?)?,
        );
        if layout.estimate.engine == Engine::Analytic {
            return ClassPolynomial::compute(&layout, &self.controls)?
                .reduced(&modulus, &self.controls);
        }
        let job = Job::new(self, Arc::new(layout), modulus, Goal::Tower)?;
        job.finish_polynomial(job.start())
    }

    /// The divisor of the class polynomial over the genus field, by [`Method::Genus`] or, for
    /// `Auto` too, by [`Method::GenusConjugates`].
    ///
    /// # Errors
    /// As [`estimate`](Self::estimate), and if another method is set.
    pub fn genus_divisor(&self) -> Result<GenusDivisor> {
        let method = match self.request.method {
            Method::Auto => Method::GenusConjugates,
            method @ (Method::Genus | Method::GenusConjugates) => method,
            method => {
                return Err(Error::invalid(format!(
                    "the method {method} does not give the genus divisor; use genus or genus-conjugates"
                )));
            }
        };
        GenusDivisor::compute(
            &self.exact_layout(Request {
                method,
                ..self.request
            })?,
            None,
            &self.controls,
        )
    }
}
