//! The CRT engine: the tower modulo many word-sized split primes, and from those modulo any number
//! (Sutherland, *Computing Hilbert class polynomials with the Chinese Remainder Theorem* and
//! *Accelerating the CM method*; Enge and Sutherland, *Class invariants by the CRT method*).
//!
//! | file | once, or for each batch of sixteen primes | job |
//! | --- | --- | --- |
//! | `itinerary` | once | the route, the test of its directions, and the cosets |
//! | `survey` | once | the proved height, and the exact trace |
//! | `primes` | once | the primes, cheapest first |
//! | `curves` | each | a curve with the trace and the ring |
//! | `walk` | each | from its j to all values of the invariant |
//! | `polynomial`, `tower` | each | gcds, roots and products, in lanes |
//! | `sums` | each | the explicit CRT |
//!
//! All that is done once is the same on every platform, so the batches of a job can run anywhere.

mod curves;
mod itinerary;
mod plan;
mod polynomial;
mod primes;
mod sums;
mod survey;
mod tower;
mod walk;

pub(crate) use plan::Plan;
pub(crate) use sums::{Sums, Weights};
