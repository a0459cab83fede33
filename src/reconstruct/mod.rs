//! From approximations back to exact algebraic integers of the genus field.
//!
//! Write z + z̄ = Σ b·β and z − z̄ = Σ b′·β*. As β*/√d is the dual basis of β, each coordinate is a
//! trace, a sum over the conjugates of z. [`from_conjugates`] forms those sums. A
//! [`Reconstructor`] knows z alone, and first multiplies by a number Z whose other conjugates are
//! so small that their terms round away.

mod approximation;
mod conjugates;
mod linear;
mod single;
#[cfg(test)]
pub(crate) mod tests;

pub(crate) use conjugates::Duality;
pub use conjugates::from_conjugates;
pub use single::Reconstructor;
