//! Polynomials as GP reads them.

use crate::prelude::*;
use core::fmt;

/// Writes a polynomial from the texts of its coefficients, which come constant term first.
pub(crate) fn write_polynomial(
    output: &mut impl fmt::Write,
    variable: &str,
    coefficients: impl DoubleEndedIterator<Item = String> + ExactSizeIterator,
) -> fmt::Result {
    let mut first = true;
    for (power, text) in coefficients
        .enumerate()
        .rev()
        .filter(|(_, text)| text != "0")
    {
        let (size, sign) = match text.strip_prefix('-') {
            Some(size) => (size, if first { "-" } else { " - " }),
            None => (&text[..], if first { "" } else { " + " }),
        };
        first = false;
        output.write_str(sign)?;
        match (power, size) {
            (0, _) => output.write_str(size)?,
            (_, "1") => output.write_str(variable)?,
            _ => write!(output, "{size}*{variable}")?,
        }
        if power > 1 {
            write!(output, "^{power}")?;
        }
    }
    if first { output.write_str("0") } else { Ok(()) }
}

/// The same as a string.
pub(crate) fn polynomial_text(
    variable: &str,
    coefficients: impl DoubleEndedIterator<Item = String> + ExactSizeIterator,
) -> String {
    let mut text = String::new();
    // Writing to a string does not fail.
    let _ = write_polynomial(&mut text, variable, coefficients);
    text
}
