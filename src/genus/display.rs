//! Algebraic integers as GP reads them.

use super::GenusInteger;
use crate::prelude::*;
use core::fmt;

impl fmt::Display for GenusInteger {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let primes = self.field.prime_discriminants();
        // The coordinates over the products of square roots, times 2ᵗ.
        let scaled = self.clone().map_pairs(usize::MAX, |q, a, b| {
            if q % 2 == 0 {
                [a * 2, b.clone()]
            } else {
                [a + b, a - b]
            }
        });
        let twos = scaled
            .coordinates
            .iter()
            .filter_map(BigInt::trailing_zeros)
            .fold(primes.len() as u64, u64::min);
        let mut text = String::new();
        for (mask, coordinate) in scaled
            .coordinates
            .iter()
            .enumerate()
            .filter(|(_, c)| !c.is_zero())
        {
            let size = coordinate.magnitude() >> twos;
            let roots = primes
                .iter()
                .enumerate()
                .filter(|(i, _)| mask >> i & 1 == 1)
                .map(|(i, q)| {
                    if formatter.alternate() {
                        format!("Mod(w{0}, w{0}^2 - ({q}))", i + 1)
                    } else {
                        format!("sqrt({q})")
                    }
                });
            let factors: Vec<String> = (mask == 0 || !size.is_one())
                .then(|| size.to_string())
                .into_iter()
                .chain(roots)
                .collect();
            text += match (coordinate.is_negative(), text.is_empty()) {
                (true, true) => "-",
                (true, false) => " - ",
                (false, true) => "",
                (false, false) => " + ",
            };
            text += &factors.join("*");
        }
        match 1u64 << (primes.len() as u64 - twos) {
            _ if text.is_empty() => formatter.write_str("0"),
            1 => formatter.write_str(&text),
            denominator => write!(formatter, "({text})/{denominator}"),
        }
    }
}
