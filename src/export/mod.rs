//! A curve as other tools read it. Each format adds a method to [`Curve`](crate::Curve).

mod arkworks;
#[cfg(feature = "serde")]
mod json;
#[cfg(feature = "serde")]
mod lenient;
mod pem;
mod scripts;

use crate::curve::{Curve, Subgroup};
use crate::integer::factor::Effort;
use crate::prelude::*;

/// The subgroup, for a format that cannot do without and so is worth a longer search.
fn required_subgroup(curve: &Curve, format: &str) -> Result<Subgroup> {
    curve.subgroup().cloned().or_else(|| curve.largest_subgroup(Effort::Thorough)).ok_or_else(|| {
        Error::invalid(format!(
            "the {format} format needs a generator, and the order did not factor; name a prime factor of it as the subgroup"
        ))
    })
}
