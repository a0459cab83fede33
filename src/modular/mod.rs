//! Modular functions: η, Weber's f, f₁ and f₂, γ₂, j, and double eta quotients.
//!
//! Conventions: τ is in the upper half-plane, q = e^(2πiτ), and a fractional power q^r means
//! e^(2πirτ). Every argument is moved to the fundamental domain before a series is summed.
//!
//! ```
//! use cm_curves::float::Precision;
//! use cm_curves::forms::Form;
//! use cm_curves::modular::{Function, form_root};
//!
//! let precision = Precision::from_bits(128);
//! let tau = form_root(&Form::new(1, 3, 43)?, precision)?; // D = −163
//! assert_eq!(Function::Gamma2.evaluate(&tau, precision)?.to_integer()?, (-640_320).into());
//! # Ok::<(), cm_curves::Error>(())
//! ```

pub(crate) mod constants;
pub(crate) mod double_eta;
mod doubling;
mod expansion;
mod function;
mod nomes;
mod polynomial;
mod series;
pub(crate) mod singular;
pub(crate) mod site;
#[cfg(test)]
mod tests;
pub(crate) mod weber;

pub use function::{Function, form_root};
pub use polynomial::ModularPolynomial;
