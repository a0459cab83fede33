//! From D and q to a curve: the possible orders, the class polynomial, a root, j, the twist.

mod build;
pub(crate) mod controls;
pub(crate) mod frobenius;
mod options;
mod recover;
mod roots;
#[cfg(test)]
mod tests;
mod verify;

pub use options::CmBuilder;
pub use verify::{Claim, Finding, Verification, Verifier};
