//! Rechecking a curve without trusting any of its claims.

mod checks;
mod extras;
mod findings;

pub use findings::{Claim, Finding, Verification};

use crate::builder::{CmBuilder, Curve};
use crate::controls::{Controls, control_methods};
use crate::curve::{EllipticCurve, Equation, Frobenius};
use crate::error::abridge;
use crate::prelude::*;
use checks::require;
use findings::Proof;

/// [`Curve::verify`] with a memory budget, progress and cancellation.
///
/// ```
/// use cm_curves::{Claim, CmBuilder, Verifier};
///
/// let curve = CmBuilder::new(-28).with_order(16).build(23)?;
/// let verification = Verifier::new().with_memory_budget(0).verify(&curve)?;
/// assert!(verification.is_proved(Claim::Order) && !verification.is_proved(Claim::Discriminant));
/// # Ok::<(), cm_curves::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Verifier {
    controls: Controls,
}

impl EllipticCurve {
    /// Rechecks every claim, and says which were proved. Proving the discriminant can take all h
    /// j-invariants; if those pass a budget, it is left unproved. Within the
    /// default budget that can take hours, so give a [`Verifier`] a small time budget for untrusted files.
    ///
    /// # Errors
    /// [`Error::Refuted`] if a claim is false.
    ///
    /// ```
    /// assert!(cm_curves::CmBuilder::new(-55).build(59)?.verify()?.is_complete());
    /// # Ok::<(), cm_curves::Error>(())
    /// ```
    pub fn verify(&self) -> Result<Verification> {
        Verifier::new().verify_any(self)
    }
}

impl Verifier {
    /// A verifier with the default budget.
    pub fn new() -> Self {
        Self::default()
    }

    control_methods!();

    /// See [`Curve::verify`].
    ///
    /// # Errors
    /// [`Error::Refuted`] if a claim is false, and [`Error::Cancelled`].
    pub fn verify(&self, curve: &Curve) -> Result<Verification> {
        self.verify_any(curve)
    }

    /// The same for any curve.
    ///
    /// # Errors
    /// The same.
    pub fn verify_any(&self, base: &EllipticCurve) -> Result<Verification> {
        let controls = &self.controls;
        let field = base.field.arithmetic(controls);
        let equation = base.equation(&field);
        let mut findings = Vec::new();
        let mut note = |claim: Claim, proof: Proof| findings.push(Finding { claim, proof });

        // No `FiniteField` exists without that check.
        note(
            Claim::Field,
            Ok("p passes Baillie-PSW, and the field polynomial is irreducible".into()),
        );
        checks::equation(base, &equation)?;
        note(
            Claim::Equation,
            Ok("it is not singular, and has the stated j".into()),
        );
        let gap = checks::order(base, &equation)?;
        let frobenius = checks::discriminant(base, &field, base.discriminant.unwrap_or(0), &gap)?;
        let subgroup = base.subgroup_with(controls)?;
        if let Some(subgroup) = subgroup {
            checks::subgroup(&equation, subgroup, &base.order)?;
            note(
                Claim::Subgroup,
                Ok("the generator is on the curve and has the stated prime order".into()),
            );
        }
        let mut order = checks::order_proof(base.field.size(), subgroup);
        let is_maximal = gap == frobenius.discriminant.fundamental().unsigned_abs().into();
        let ring = if order.is_ok() && is_maximal {
            Ok("Frobenius generates the maximal order".into())
        } else {
            self.ring_proof(base, &equation, &frobenius)?
        };
        if ring.is_ok() {
            order = order.or(Ok(
                "points rule out every other order that the discriminant allows".into(),
            ));
        }
        note(Claim::Order, order);
        note(Claim::Discriminant, ring);
        if let Some(endomorphism) = &base.endomorphism {
            note(
                Claim::Endomorphism,
                extras::endomorphism(base, endomorphism, controls)?,
            );
        }
        if let Some(pairing) = &base.pairing {
            note(Claim::Pairing, extras::pairing(base, pairing, controls)?);
        }
        if !base.unread_keys.is_empty() {
            let keys = abridge(&base.unread_keys.join(", "));
            note(
                Claim::Other,
                Err(format!(
                    "these keys were not checked: {}",
                    keys.escape_debug()
                )),
            );
        }
        Ok(Verification { findings })
    }

    /// Looks for j among all roots. With the ring, the order is proved too.
    fn ring_proof(
        &self,
        curve: &EllipticCurve,
        equation: &Equation<'_>,
        frobenius: &Frobenius,
    ) -> Result<Proof> {
        let builder =
            CmBuilder::new(frobenius.discriminant.value()).with_controls(self.controls.clone());
        let roots = builder.layout().and_then(|layout| {
            layout.check_field(&frobenius.size, &self.controls)?;
            builder.all_roots(&layout, curve.field(), frobenius)
        });
        if let Err(error @ (Error::MemoryBudget { .. } | Error::TimeBudget { .. })) = roots {
            return Ok(Err(format!("t^2 - 4q is D times a square, but {error}")));
        }
        require(
            roots?.contains(curve.j_invariant()),
            "the discriminant is wrong: j is not a root of its class polynomial",
        )?;
        require(
            equation.prove_trace(&frobenius.traces)? == frobenius.trace,
            "the curve does not have the stated order",
        )?;
        Ok(Ok("j is a root of the class polynomial".into()))
    }
}
