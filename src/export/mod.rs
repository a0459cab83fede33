//! A curve as other tools read it. Each format adds a method to [`Curve`](crate::Curve).

mod arkworks;
#[cfg(feature = "serde")]
mod json;
#[cfg(feature = "serde")]
mod lenient;
mod pem;
mod scripts;

use crate::controls::Controls;
use crate::curve::{EllipticCurve, Subgroup};
use crate::integer::factor::Effort;
use crate::prelude::*;

/// The subgroup, for a format that cannot do without and so is worth a longer search.
fn required_subgroup(curve: &EllipticCurve, format: &str, controls: &Controls) -> Result<Subgroup> {
    if let Some(subgroup) = curve.subgroup(controls)? {
        return Ok(subgroup.clone());
    }
    curve.largest_subgroup(Effort::Thorough, controls)?.ok_or_else(|| {
        Error::invalid(format!(
            "the {format} format needs a generator, and the order did not factor; name a prime factor of it as the subgroup"
        ))
    })
}
