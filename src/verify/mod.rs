//! Rechecking a curve without trusting any of its claims.

pub(crate) mod checks;
mod extras;
mod findings;
mod order;
mod ring;

pub use findings::{Claim, Finding, Verification};

use crate::builder::Curve;
use crate::controls::{Controls, control_methods};
use crate::curve::{EllipticCurve, Equation};
use crate::error::abridge;
use crate::integer::factor::Effort;
use crate::prelude::*;
use findings::Proof;
use ring::{BY_ISOGENIES, Ring};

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
    /// Rechecks every claim and says which were proved, and finds the discriminant if none is stated.
    /// What passes a budget is left unproved. Where neither the order nor the isogenies allow a quick
    /// proof, the default budgets allow hours, so give a [`Verifier`] a small time budget for untrusted files.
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
    pub fn verify_any(&self, curve: &EllipticCurve) -> Result<Verification> {
        let controls = &self.controls;
        let field = curve.field.arithmetic(controls);
        let (equation, mut found) = (curve.equation(&field), Verification::default());

        // No `FiniteField` exists without that check.
        found.note(
            Claim::Field,
            Ok("p passes Baillie-PSW, and the field polynomial is irreducible".into()),
        );
        checks::equation(curve, &equation)?;
        found.note(
            Claim::Equation,
            Ok("it is not singular, and has the stated j".into()),
        );
        checks::order(curve, &equation)?;
        let subgroup = curve.subgroup_with(controls)?;
        if let Some(subgroup) = subgroup {
            checks::subgroup(&equation, subgroup, &curve.order)?;
            found.note(
                Claim::Subgroup,
                Ok("the generator is on the curve and has the stated prime order".into()),
            );
        }
        if let Some(composite) = &curve.composite {
            found.note(
                Claim::CompositeSubgroup,
                checks::composite(&equation, composite, &curve.order)?,
            );
        }
        let order = order::proof(curve, &equation, subgroup)?;
        if curve.is_supersingular() {
            found.note(Claim::Order, order);
            found.note(Claim::Supersingular, Ok("p divides the trace".into()));
            if curve.discriminant.is_some() {
                found.note(
                    Claim::Discriminant,
                    Err("a supersingular curve has a quaternion order, and no discriminant".into()),
                );
            }
        } else {
            ordinary(curve, &equation, order, &mut found)?;
        }
        if let Some(endomorphism) = &curve.endomorphism {
            found.note(
                Claim::Endomorphism,
                extras::endomorphism(curve, endomorphism, controls)?,
            );
        }
        if let Some(pairing) = &curve.pairing {
            found.note(Claim::Pairing, extras::pairing(curve, pairing, controls)?);
        }
        if !curve.unread_keys.is_empty() {
            let keys = abridge(&curve.unread_keys.join(", "));
            found.note(
                Claim::Other,
                Err(format!(
                    "these keys were not checked: {}",
                    keys.escape_debug()
                )),
            );
        }
        Ok(found)
    }
}

/// The order and the discriminant, either of which can prove the other.
fn ordinary(
    curve: &EllipticCurve,
    equation: &Equation<'_>,
    mut order: Proof,
    found: &mut Verification,
) -> Result<()> {
    if order.is_err() && curve.discriminant.is_none() {
        order = order::by_points(curve, equation, Effort::Thorough)?;
    }
    let ring = Ring {
        curve,
        equation,
        is_order_proved: order.is_ok(),
    };
    let value = curve
        .discriminant
        .map_or_else(|| ring.find(None), |value| Ok(Ok(value)))?;
    let proof = match (&value, curve.discriminant) {
        (Ok(value), Some(_)) => ring.prove(*value)?,
        (Ok(value), None) if order.is_ok() => Ok(format!("it is {value}: {BY_ISOGENIES}")),
        (Ok(value), None) => ring
            .prove(*value)?
            .map(|reason| format!("it is {value}: {reason}")),
        (Err(reason), _) => Err(reason.clone()),
    };
    if proof.is_ok() {
        found.discriminant = value.ok();
        order = order.or(Ok(
            "points rule out every other order that the discriminant allows".into(),
        ));
    }
    found.note(Claim::Order, order);
    found.findings.push(Finding {
        claim: Claim::Discriminant,
        proof,
        is_claimed: curve.discriminant.is_some(),
    });
    Ok(())
}
