//! Parameters (D, q, order) with wanted properties.
//!
//! A source proposes triples, `conditions` keeps those that qualify, and the caller builds the
//! curves of the ones it wants.

mod cocks_pinch;
mod conditions;
mod effort;
mod lattice;
mod local;
mod mnt;
mod norms;
mod options;
mod parameters;
mod results;
mod setup;
mod sieve;

#[cfg(feature = "serde")]
pub(crate) use norms::SmallDiscriminants;
pub use options::Search;
pub use parameters::Parameters;
pub use results::SearchResults;

use crate::prelude::*;

/// A Frobenius element that has not been examined: q may be composite.
struct Proposal {
    discriminant: i64,
    field_size: BigUint,
    trace: BigInt,
}

/// Each call does a short piece of work and gives its proposals, or nothing at the end.
type Source = Box<dyn FnMut() -> Result<Option<Batch>> + Send>;

struct Batch {
    proposals: Vec<Proposal>,
    /// How much of the search's limit the piece used.
    steps: u64,
}
