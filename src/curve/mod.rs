//! Curves, however they were found: equations and points, Frobenius and twists, the proof of the
//! order, models, generators and the report.

mod description;
mod equation;
pub(crate) mod frobenius;
pub(crate) mod model;
mod montgomery;
pub(crate) mod order;
pub(crate) mod point;
pub(crate) mod report;
pub(crate) mod subgroup;
pub(crate) mod twist;

pub(crate) use description::EllipticCurve;
pub use description::Subgroup;
pub(crate) use equation::Equation;
pub(crate) use frobenius::Frobenius;
pub use model::Model;
pub use montgomery::{MontgomeryModel, TwistedEdwardsModel};
pub use report::{EmbeddingDegree, Report};
