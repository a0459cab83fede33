//! A curve as other tools read it. Each format adds a method to [`EllipticCurve`](crate::EllipticCurve).

mod arkworks;
mod basis;
#[cfg(feature = "serde")]
mod document;
#[cfg(feature = "serde")]
mod format;
mod gp;
#[cfg(feature = "serde")]
pub(crate) mod json;
#[cfg(feature = "serde")]
mod notes;
pub(crate) mod pem;
mod sage;
mod script;

pub use arkworks::{Arkworks, ArkworksVersion};
#[cfg(feature = "serde")]
pub use {document::Document, format::Format};
