//! A curve as other tools read it. Each format adds a method to [`EllipticCurve`](crate::EllipticCurve).

mod arkworks;
#[cfg(feature = "serde")]
mod document;
mod gp;
#[cfg(feature = "serde")]
pub(crate) mod json;
pub(crate) mod pem;
mod sage;
mod script;

pub use arkworks::{Arkworks, ArkworksVersion};
#[cfg(feature = "serde")]
pub use document::{Document, Format};
