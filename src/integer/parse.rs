//! Integers as people paste them.

use crate::error::abridge;
use crate::prelude::*;

/// The most bits of any value on the way; room for q² and more, and still instant.
const MAX_BITS: u64 = 1 << 16;
const MAX_DEPTH: usize = 64;
const MAX_BYTES: usize = 1 << 17;

/// Reads an integer or an integer expression.
///
/// Numbers are decimal, or hexadecimal after `0x` or `0X`; underscores and white space may
/// separate digits. Expressions have `+`, `-` (or a Unicode minus or dash), `*`, `^` (or `**`, or
/// superscripts) and parentheses or braces, with the usual precedence.
///
/// # Errors
/// If the text is malformed, or if a value in it would have more than 65536 bits. That is found
/// before the value is computed.
///
/// ```
/// use cm_curves::integer::parse_integer;
///
/// assert_eq!(parse_integer("2^16 − 0x1_0000 + 1 000")?, 1000.into());
/// assert!(parse_integer("2^99999999999").is_err());
/// # Ok::<(), cm_curves::Error>(())
/// ```
pub fn parse_integer(text: &str) -> Result<BigInt> {
    let fail = |reason: String| Error::parse(format!("the number \"{}\"", abridge(text)), reason);
    if text.len() > MAX_BYTES {
        return Err(fail(too_large()));
    }
    let characters = normalise(text);
    let mut parser = Parser { rest: &characters };
    let value = parser.sum(0).map_err(fail)?;
    if parser.rest.is_empty() {
        Ok(value)
    } else {
        Err(fail(parser.unexpected()))
    }
}

/// Drops separators, and gives each operator one spelling.
fn normalise(text: &str) -> Vec<char> {
    let superscript = |c: char| {
        "⁰¹²³⁴⁵⁶⁷⁸⁹"
            .chars()
            .zip('0'..='9')
            .find(|&(raised, _)| raised == c)
            .map(|(_, digit)| digit)
    };
    let mut characters = Vec::new();
    let (mut previous, mut in_exponent) = (' ', false);
    for c in text
        .replace("**", "^")
        .chars()
        .filter(|c| !matches!(c, '_' | '\u{feff}' | '\u{200b}'))
    {
        let follows_digit = characters.last().is_some_and(char::is_ascii_digit);
        match superscript(c) {
            Some(digit) if superscript(previous).is_some() => characters.push(digit),
            Some(digit) => characters.extend(['^', digit]),
            // In "2^255 19" a sign was lost, so there a gap separates no digits.
            None if in_exponent
                && follows_digit
                && c.is_ascii_digit()
                && !previous.is_ascii_digit() =>
            {
                characters.extend([' ', c])
            }
            None => characters.extend(match c {
                '\u{2010}'..='\u{2014}' | '\u{2212}' => Some('-'),
                '·' | '×' | '⋅' => Some('*'),
                '{' => Some('('),
                '}' => Some(')'),
                _ => Some(c).filter(|c| !c.is_whitespace()),
            }),
        }
        in_exponent = c == '^'
            || superscript(c).is_some()
            || (in_exponent && (c.is_ascii_digit() || c.is_whitespace()));
        previous = c;
    }
    characters
}

type Parsed = core::result::Result<BigInt, String>;

fn too_large() -> String {
    format!("it has more than {MAX_BITS} bits")
}

fn bounded(value: BigInt) -> Parsed {
    if value.bits() > MAX_BITS {
        Err(too_large())
    } else {
        Ok(value)
    }
}

struct Parser<'a> {
    rest: &'a [char],
}

impl Parser<'_> {
    fn take(&mut self, token: &[char]) -> bool {
        self.rest
            .strip_prefix(token)
            .map(|rest| self.rest = rest)
            .is_some()
    }

    fn unexpected(&self) -> String {
        match self.rest.first() {
            None => "it ends too soon".to_string(),
            Some(c) if c.is_ascii_hexdigit() => format!("unexpected '{c}'; hexadecimal needs 0x"),
            Some(c) => format!("unexpected {c:?}"),
        }
    }

    fn sum(&mut self, depth: usize) -> Parsed {
        let mut total = self.product(depth)?;
        // The sign is read as a part of the next term.
        while matches!(self.rest.first(), Some('+' | '-')) {
            total = bounded(total + self.product(depth)?)?;
        }
        Ok(total)
    }

    fn product(&mut self, depth: usize) -> Parsed {
        let mut total = self.signed_power(depth)?;
        while self.take(&['*']) {
            total = bounded(total * self.signed_power(depth)?)?;
        }
        Ok(total)
    }

    fn signed_power(&mut self, depth: usize) -> Parsed {
        if depth > MAX_DEPTH {
            return Err("it is nested too deeply".to_string());
        }
        if self.take(&['-']) {
            return Ok(-self.signed_power(depth + 1)?);
        }
        if self.take(&['+']) {
            return self.signed_power(depth + 1);
        }
        let base = self.atom(depth)?;
        if !self.take(&['^']) {
            return Ok(base);
        }
        let exponent = self.signed_power(depth + 1)?;
        if exponent.is_negative() {
            return Err("an exponent is negative".to_string());
        }
        let fits = |&e: &u32| u64::from(e) * base.bits().saturating_sub(1) <= MAX_BITS;
        bounded(base.pow(exponent.to_u32().filter(fits).ok_or_else(too_large)?))
    }

    fn atom(&mut self, depth: usize) -> Parsed {
        if self.take(&['(']) {
            let value = self.sum(depth + 1)?;
            return if self.take(&[')']) {
                Ok(value)
            } else {
                Err(self.unexpected())
            };
        }
        let radix = if self.take(&['0', 'x']) || self.take(&['0', 'X']) {
            16
        } else {
            10
        };
        let digits: Vec<u8> = self
            .rest
            .iter()
            .map_while(|c| c.to_digit(radix))
            .map(|d| d as u8)
            .collect();
        self.rest = &self.rest[digits.len()..];
        match BigUint::from_radix_be(&digits, radix) {
            Some(value) if !digits.is_empty() => bounded(value.into()),
            _ => Err(self.unexpected()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_what_people_paste() {
        for (text, value) in [
            ("  42\r\n", 42),
            ("0xfF", 255),
            ("0X1_0", 16),
            ("1\u{202f}000 000", 1_000_000),
            ("−9563", -9563),
            ("2^5-19", 13),
            ("2**3**2", 512),
            ("2¹⁰ − 2^{4} + 2 ^ 2", 1012),
            ("-2^2", -4),
            ("3*(1+2)^2 - -1", 28),
            ("1-2*3+4", -1),
        ] {
            assert_eq!(parse_integer(text), Ok(value.into()), "{text}");
        }
    }

    #[test]
    fn refuses_the_rest() {
        let nested = "(".repeat(100_000);
        let malformed = [
            "", "-", "0x", "1.5", "1,000", "1e9", "ff", "(1", "1)", "2^-1", "2^25 19", "2²5", "2^",
            "٣",
        ];
        for text in malformed
            .into_iter()
            .chain(["9^9^9^9", "2^65536", "2^60000*2^60000", &nested])
        {
            assert!(
                matches!(parse_integer(text), Err(Error::Parse { .. })),
                "{text}"
            );
        }
    }
}
