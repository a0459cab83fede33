//! What `std` would put in scope, and the names that nearly every file needs.

pub(crate) use crate::error::{Error, Result};
pub(crate) use alloc::string::{String, ToString};
pub(crate) use alloc::{boxed::Box, format, vec, vec::Vec};
pub(crate) use num_bigint::{BigInt, BigUint};
pub(crate) use num_integer::Integer as _;
pub(crate) use num_traits::{One as _, Signed as _, ToPrimitive as _, Zero as _};
