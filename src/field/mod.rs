//! Finite fields, their polynomials, and roots.
//!
//! [`FiniteField`] and [`FieldElement`] describe a field and its elements. The arithmetic behind
//! them is private, and none of it is constant-time.

mod arithmetic;
mod binary;
mod description;
mod division;
mod extension;
mod gcd;
mod irreducible;
mod narrow;
mod polynomial;
mod quotient;
mod reduction;
mod roots;
mod small;
mod table;
#[cfg(test)]
mod tests;

pub(crate) use arithmetic::{Element, Field};
pub use description::{FieldElement, FiniteField};
pub(crate) use polynomial::Polynomial;
pub(crate) use quotient::Quotient;
pub(crate) use roots::Wanted;
