//! The conversion behind every argument that takes "any integer".

use crate::prelude::*;

mod sealed {
    use crate::prelude::*;

    pub trait Sealed {}

    pub trait Read {
        fn read(self) -> Result<BigInt>;
    }
}

/// An integer argument: a [`BigUint`], a [`BigInt`], a primitive integer, or a reference to one.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an integer that cm-curves takes",
    note = "its big integers are those of num-bigint 0.4, and `cargo add num-bigint` brings a later version",
    note = "use the re-exports `cm_curves::BigUint` and `cm_curves::BigInt`, or `cargo add num-bigint@0.4`"
)]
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

/// A number that defines a curve: any [`IntoInteger`], or text that
/// [`parse_integer`](super::parse_integer) reads. A setter keeps an error in the text for the method
/// that does the work.
///
/// ```
/// let curve = cm_curves::CmBuilder::new(-4).build("2^255 - 19")?;
/// assert_eq!(curve.field().size().bits(), 255);
/// assert!(cm_curves::CmBuilder::new(-7).with_order("sixteen").build(23).is_err());
/// # Ok::<(), cm_curves::Error>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an integer that cm-curves takes",
    note = "its big integers are those of num-bigint 0.4, and `cargo add num-bigint` brings a later version",
    note = "use the re-exports `cm_curves::BigUint` and `cm_curves::BigInt`, or `cargo add num-bigint@0.4`"
)]
pub trait Number: sealed::Read {}

#[diagnostic::do_not_recommend]
impl<T: sealed::Read> Number for T {}

impl<T: IntoInteger> sealed::Read for T {
    fn read(self) -> Result<BigInt> {
        Ok(self.into_integer())
    }
}

macro_rules! text {
    ($($source:ty),*) => {$(
        impl sealed::Read for $source {
            fn read(self) -> Result<BigInt> {
                super::parse_integer(&self)
            }
        }
    )*};
}

text!(&str, String, &String);

/// The first error in the numbers that setters were given.
#[derive(Clone, Debug, Default)]
pub(crate) struct Misread(Option<Error>);

impl Misread {
    pub fn read(&mut self, number: impl Number) -> BigInt {
        number.read().unwrap_or_else(|error| {
            self.0.get_or_insert(error);
            BigInt::one()
        })
    }

    pub fn check(&self) -> Result<()> {
        self.0.clone().map_or(Ok(()), Err)
    }
}
