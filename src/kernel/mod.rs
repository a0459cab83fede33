//! The fast products under big numbers, complex polynomials and F_q[x].
//!
//! One number-theoretic transform serves them all: [`transform`] works modulo one prime of 50
//! bits, and [`spectrum`] joins as many primes as a product needs. Vector instructions are chosen
//! at run time, and all `unsafe` code of the crate is in `x86`.

pub(crate) mod carryless;
pub(crate) mod limbs;
pub(crate) mod modular;
mod moduli;
pub(crate) mod montgomery;
pub(crate) mod natural;
pub(crate) mod packed;
pub(crate) mod signed;
pub(crate) mod spectrum;
mod transform;
mod vector;
pub(crate) mod word;
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod x86;

pub(crate) use vector::is_accelerated;
