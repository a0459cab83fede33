//! Rechecking a curve without trusting any of its claims.

use super::controls::{Controls, control_methods};
use super::{CmBuilder, frobenius, recover};
use crate::curve::order::COUNTED_SIZE;
use crate::curve::{Curve, Equation, Subgroup};
use crate::error::abridge;
use crate::forms::Discriminant;
use crate::integer::prime;
use crate::prelude::*;
use core::fmt;

/// Points that the claimed order has to kill before a proof is sought.
const SAMPLE_POINTS: usize = 16;

/// Something that a curve's description asserts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Claim {
    /// p is prime and the modulus irreducible.
    Field,
    /// The equation is not singular, and has the stated j-invariant.
    Equation,
    /// The generator is on the curve and has the stated prime order, which with the cofactor gives
    /// the curve's.
    Subgroup,
    /// The curve has the stated order and trace.
    Order,
    /// Its endomorphism ring has the stated discriminant.
    Discriminant,
    /// Whatever else its JSON held, such as a report. That is never checked.
    Other,
}

/// What became of one claim that is not false.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    claim: Claim,
    proof: core::result::Result<String, String>,
}

impl Finding {
    /// The claim.
    pub fn claim(&self) -> Claim {
        self.claim
    }

    /// Whether it was proved.
    pub fn is_proved(&self) -> bool {
        self.proof.is_ok()
    }

    /// How it was proved, or why it was not.
    pub fn reason(&self) -> &str {
        self.proof.as_ref().unwrap_or_else(|reason| reason)
    }
}

/// The outcome of a check that found nothing false. It prints one line for each claim.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Verification {
    findings: Vec<Finding>,
}

impl Verification {
    /// One for each claim that the curve makes.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// Whether the curve makes this claim and it was proved.
    pub fn is_proved(&self, claim: Claim) -> bool {
        self.findings
            .iter()
            .any(|finding| finding.claim == claim && finding.is_proved())
    }

    /// Whether every claim was proved.
    pub fn is_complete(&self) -> bool {
        self.findings.iter().all(Finding::is_proved)
    }
}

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

impl Curve {
    /// Rechecks every claim, and says which were proved. Proving the discriminant can take all h
    /// j-invariants; if those pass the memory budget, it is left unproved. Within the
    /// default budget that can take hours, so give a [`Verifier`] a small one for untrusted files.
    ///
    /// # Errors
    /// [`Error::Refuted`] if a claim is false.
    ///
    /// ```
    /// assert!(cm_curves::CmBuilder::new(-55).build(59)?.verify()?.is_complete());
    /// # Ok::<(), cm_curves::Error>(())
    /// ```
    pub fn verify(&self) -> Result<Verification> {
        Verifier::new().verify(self)
    }
}

fn require(condition: bool, reason: &str) -> Result<()> {
    if condition {
        Ok(())
    } else {
        Err(Error::Refuted {
            reason: reason.into(),
        })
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
        let (monitor, size) = (&self.controls.monitor, curve.field.prime_power());
        let field = &curve.field.arithmetic(monitor);
        let equation = curve.equation(field);
        // No `FiniteField` exists without that check.
        let mut findings = vec![(
            Claim::Field,
            Ok("p passes Baillie-PSW, and the field polynomial is irreducible".into()),
        )];

        let j = equation.j_invariant()?;
        require(j.is_some(), "the equation is singular")?;
        require(
            j == Some(field.import(&curve.j_invariant)),
            "the equation has another j-invariant",
        )?;
        findings.push((
            Claim::Equation,
            Ok("it is not singular, and has the stated j".into()),
        ));

        let order = BigInt::from(curve.order.clone());
        require(
            frobenius::complement(size.value(), &order) == curve.trace,
            "the trace is not q + 1 - order",
        )?;
        let gap = frobenius::norm_gap(size.value(), &order).map_err(|error| Error::Refuted {
            reason: error.to_string(),
        })?;
        if equation
            .remaining_traces(core::slice::from_ref(&curve.trace), SAMPLE_POINTS, 0)?
            .is_empty()
        {
            let is_twist = !equation
                .remaining_traces(&[-&curve.trace], SAMPLE_POINTS, 0)?
                .is_empty();
            require(
                false,
                if is_twist {
                    "the stated order fits the twist, not this curve"
                } else {
                    "the curve does not have the stated order"
                },
            )?;
        }
        let discriminant = Discriminant::new(curve.discriminant)?;
        let (square, remainder) = gap.div_rem(&curve.discriminant.unsigned_abs().into());
        require(
            remainder.is_zero() && square.sqrt().pow(2) == square,
            "the discriminant is wrong: t^2 - 4q is not D times a square",
        )?;
        require(
            recover::fits_special_j(field, &field.import(&curve.j_invariant), curve.discriminant),
            "the discriminant is wrong: j = 0 goes with D = -3, and j = 1728 with D = -4",
        )?;
        if let Some(subgroup) = curve.subgroup() {
            check_subgroup(&equation, subgroup, &curve.order)?;
            findings.push((
                Claim::Subgroup,
                Ok("the generator is on the curve and has the stated prime order".into()),
            ));
        }

        // A prime above the width 4√q of the Hasse interval has a single multiple in it.
        let is_large = |subgroup: &Subgroup| subgroup.order.pow(2) > size.value() << 4;
        let mut order_proof = if *size.value() <= COUNTED_SIZE.into() {
            Ok("the points were counted".into())
        } else if curve.subgroup().is_some_and(is_large) {
            Ok("it is the only multiple of the generator's order in the Hasse interval".into())
        } else {
            Err("it kills the points that were tried, but a proof needs a large subgroup or the discriminant".into())
        };
        let mut builder = CmBuilder::new(curve.discriminant);
        (builder.controls, builder.modulus) = (
            self.controls.clone(),
            Some(
                curve
                    .field
                    .modulus()
                    .iter()
                    .cloned()
                    .map(BigInt::from)
                    .collect(),
            ),
        );
        let discriminant_proof =
            if order_proof.is_ok() && square.is_one() && discriminant.conductor() == 1 {
                Ok("Frobenius generates the maximal order".into())
            } else {
                match builder.j_invariants(size.value()) {
                    Err(error @ Error::MemoryBudget { .. }) => {
                        Err(format!("t^2 - 4q is D times a square, but {error}"))
                    }
                    roots => {
                        require(
                            roots?.contains(&curve.j_invariant),
                            "the discriminant is wrong: j is not a root of its class polynomial",
                        )?;
                        let trace = equation.prove_trace(&frobenius::traces(
                            curve.discriminant,
                            size,
                            monitor,
                        )?)?;
                        require(
                            trace == curve.trace,
                            "the curve does not have the stated order",
                        )?;
                        order_proof = order_proof.or(Ok(
                            "points rule out every other order that the discriminant allows".into(),
                        ));
                        Ok("j is a root of the class polynomial".into())
                    }
                }
            };
        findings.extend([
            (Claim::Order, order_proof),
            (Claim::Discriminant, discriminant_proof),
        ]);
        if !curve.unread_keys.is_empty() {
            findings.push((
                Claim::Other,
                Err(format!(
                    "these keys were not checked: {}",
                    abridge(&curve.unread_keys.join(", ")).escape_debug()
                )),
            ));
        }
        Ok(Verification {
            findings: findings
                .into_iter()
                .map(|(claim, proof)| Finding { claim, proof })
                .collect(),
        })
    }
}

fn check_subgroup(equation: &Equation<'_>, subgroup: &Subgroup, order: &BigUint) -> Result<()> {
    let field = equation.field;
    let (x, y) = (
        field.import(&subgroup.generator.0),
        field.import(&subgroup.generator.1),
    );
    require(
        &subgroup.order * &subgroup.cofactor == *order,
        "the subgroup's order times the cofactor is not the order",
    )?;
    require(
        prime::test(&subgroup.order, &field.monitor)?,
        "the subgroup's order is not prime",
    )?;
    require(
        field.is_zero(&equation.defect(&x, &y)),
        "the generator is not on the curve",
    )?;
    require(
        equation.is_infinity(&equation.multiply(&equation.point(x, y), &subgroup.order)?),
        "the generator does not have the subgroup's order",
    )
}

impl fmt::Display for Claim {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Field => "field",
            Self::Equation => "equation",
            Self::Subgroup => "subgroup",
            Self::Order => "order",
            Self::Discriminant => "discriminant",
            Self::Other => "other",
        })
    }
}

impl fmt::Display for Verification {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = |finding: &Finding| {
            let outcome = if finding.is_proved() {
                "proved"
            } else {
                "not proved"
            };
            format!("{}: {outcome} ({})", finding.claim, finding.reason())
        };
        formatter.write_str(
            &self
                .findings
                .iter()
                .map(line)
                .collect::<Vec<_>>()
                .join("\n"),
        )
    }
}
