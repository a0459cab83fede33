//! Class polynomials, their divisors over the genus field, and towers.
//!
//! `system` says what an invariant's value is at each class, `plan` chooses the invariant, the
//! method and the precision, `product` multiplies the values, and `tower` and `divisor` turn the
//! products into exact data.

mod cost;
mod divisor;
mod options;
pub(crate) mod plan;
mod polynomial;
mod product;
pub(crate) mod system;
#[cfg(test)]
mod tests;
pub(crate) mod tower;
pub(crate) mod weber;

pub use divisor::GenusDivisor;
pub use options::{Invariant, Method};
pub use plan::Estimate;
pub use polynomial::ClassPolynomial;
pub(crate) use polynomial::write_polynomial;
