//! From D and q to a curve: Frobenius, the layout, the engine, a root, j, the twist.
//!
//! `build` is the driver, and `steps` has what it calls. `roots` finds j-invariants, with values
//! from `descent` and verdicts from `judge`.

mod build;
mod curve;
mod descent;
mod job;
mod judge;
mod options;
mod partial;
mod roots;
mod steps;
#[cfg(test)]
mod tests;

pub use curve::Curve;
pub use job::Job;
pub use options::CmBuilder;
pub use partial::Partial;
