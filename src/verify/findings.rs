//! What a verification says.

use crate::prelude::*;
use core::fmt;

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
    /// The maps are an endomorphism with the stated degree, eigenvalue and basis.
    Endomorphism,
    /// The embedding degree, the family, the tower, the twist and G2 are as stated.
    Pairing,
}

/// How a claim was proved, or why it was not.
pub(super) type Proof = core::result::Result<String, String>;

/// What became of one claim that is not false.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    pub(super) claim: Claim,
    pub(super) proof: Proof,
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
    pub(super) findings: Vec<Finding>,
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

impl fmt::Display for Claim {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Field => "field",
            Self::Equation => "equation",
            Self::Subgroup => "subgroup",
            Self::Order => "order",
            Self::Discriminant => "discriminant",
            Self::Other => "other",
            Self::Endomorphism => "endomorphism",
            Self::Pairing => "pairing",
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
