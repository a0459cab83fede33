//! Curves: equations and points, twists, the proof of the order, models and generators.

mod description;
mod equation;
pub(crate) mod model;
mod montgomery;
pub(crate) mod order;
pub(crate) mod point;
pub(crate) mod report;
pub(crate) mod subgroup;
pub(crate) mod twist;

pub use description::{Curve, Subgroup};
pub(crate) use equation::Equation;
pub use model::Model;
pub use montgomery::{MontgomeryModel, TwistedEdwardsModel};
pub use report::{EmbeddingDegree, Report};
