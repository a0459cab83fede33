//! The choice of polynomial, and its names.

use crate::names::{look_up, name_of};
use crate::prelude::*;
use core::fmt;
use core::str::FromStr;

/// How the values of the invariant become exact data.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// [`Tower`](Self::Tower) where the class group gives it more than one step, else
    /// [`Full`](Self::Full); and [`GenusConjugates`](Self::GenusConjugates) where many genera and
    /// large values make that faster still.
    #[default]
    Auto,
    /// The whole class polynomial.
    Full,
    /// The paper's method: the divisor over the genus field, from the principal genus alone, at
    /// about as many times the precision as there are genera.
    Genus,
    /// The same divisor from all genera, at low precision.
    GenusConjugates,
    /// A tower of polynomials whose degrees are the prime factors of h. Where two cosets have the
    /// same trace, two steps are merged into one.
    Tower,
}

const METHODS: [(&str, Method); 5] = [
    ("auto", Method::Auto),
    ("full", Method::Full),
    ("genus", Method::Genus),
    ("genus-conjugates", Method::GenusConjugates),
    ("tower", Method::Tower),
];

impl fmt::Display for Method {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(name_of(&METHODS, self))
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        look_up(&METHODS, text, "method")
    }
}
