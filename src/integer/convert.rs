//! The conversion behind every argument that takes "any integer".

use crate::prelude::*;

mod sealed {
    pub trait Sealed {}
}

/// An integer argument: a [`BigUint`], a [`BigInt`], a primitive integer, or a reference to one.
pub trait IntoInteger: sealed::Sealed {
    /// The value as a [`BigInt`].
    fn into_integer(self) -> BigInt;
}

macro_rules! into_integer {
    ($($source:ty),*) => {$(
        impl sealed::Sealed for $source {}
        impl IntoInteger for $source {
            fn into_integer(self) -> BigInt {
                BigInt::from(self)
            }
        }
    )*};
}

into_integer!(
    BigInt, BigUint, u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize
);

impl<T: IntoInteger + Clone> sealed::Sealed for &T {}
impl<T: IntoInteger + Clone> IntoInteger for &T {
    fn into_integer(self) -> BigInt {
        self.clone().into_integer()
    }
}
