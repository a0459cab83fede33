//! What the primes 2 and 3 force on the orders of a curve and its twist.
//!
//! Frobenius x + y·(D + √D)/2 is tried in every class modulo 16 and modulo 9. Larger primes force
//! nothing, as they leave it more than the classes ±1.

use super::conditions::Conditions;
use crate::prelude::*;

/// The moduli's product; bounds from here on exclude nothing.
pub(super) const MODULUS: u64 = 144;
/// The period of the outcome in D.
pub(super) const PERIOD: usize = 576;
/// Above this many bits an order is no small multiple of 2 or 3, so that what divides it and
/// [`MODULUS`] divides the cofactor.
pub(super) const TINY_BITS: u64 = 9;

/// Whether a curve of odd q has a Montgomery model, from its order modulo 8 and q modulo 4. It
/// needs a point of order 4, or for q ≡ 1 three of order 2.
pub(super) fn has_montgomery_model(
    order: u64,
    field_size: u64,
    has_full_two_torsion: bool,
) -> bool {
    order.is_multiple_of(4)
        && (field_size % 4 == 1 || order.is_multiple_of(8) || !has_full_two_torsion)
}

/// The pairs of gcds of `modulus` with the two orders, where q is `residue` or else a unit. `keep`
/// is told the order, q, and whether v is even.
pub(super) fn forced(
    discriminant: i64,
    modulus: i64,
    residue: Option<u64>,
    keep: impl Fn(u64, u64, bool) -> bool,
) -> Vec<[u64; 2]> {
    let d = discriminant.rem_euclid(PERIOD as i64);
    let mut pairs = Vec::new();
    for (x, y) in (0..modulus).flat_map(|x| (0..modulus).map(move |y| (x, y))) {
        let (norm, trace) = (x * x + d * x * y + (d * d - d) / 4 * y * y, 2 * x + d * y);
        let orders = [norm + 1 - trace, norm + 1 + trace].map(|order| order as u64);
        let fits = residue.map_or(norm.gcd(&modulus) == 1, |residue| {
            (norm - residue as i64) % modulus == 0
        });
        if fits && keep(orders[0], norm as u64, y % 2 == 0) {
            pairs.push(orders.map(|order| order.gcd(&(modulus as u64))));
        }
    }
    pairs.sort_unstable();
    pairs.dedup();
    pairs
}

impl Conditions {
    /// Why the discriminant is ruled out, if it is. `residue` is q modulo [`MODULUS`], if q is fixed.
    pub fn obstruction(&self, discriminant: i64, residue: Option<u64>) -> Option<String> {
        let (bound, twist_bound) = (
            self.whole_cofactor().unwrap_or(MODULUS),
            self.twist_cofactor().unwrap_or(MODULUS),
        );
        if bound.min(twist_bound) >= MODULUS && !self.montgomery {
            return None;
        }
        let has_model = |order: u64, field_size: u64, is_even: bool| {
            !self.montgomery
                || has_montgomery_model(order, field_size, is_even && self.is_discriminant_fixed)
        };
        let (even, triple) = (
            forced(discriminant, 16, residue, has_model),
            forced(discriminant, 9, residue, |_, _, _| true),
        );
        let pairs: Vec<[u64; 2]> = even
            .iter()
            .flat_map(|a| triple.iter().map(move |b| [a[0] * b[0], a[1] * b[1]]))
            .collect();
        if pairs
            .iter()
            .any(|&[own, twist]| own <= bound && twist <= twist_bound)
        {
            return None;
        }
        let least = |size: fn(&[u64; 2]) -> u64| pairs.iter().map(size).min();
        Some(
            match (least(|pair| pair[0]), least(|pair| pair[0].max(pair[1]))) {
                (Some(own), _) if own > bound => format!(
                    "with D = {discriminant} every order has a cofactor of at least {own}; a prime order needs D = 5 (mod 8)"
                ),
                (_, Some(both)) => format!(
                    "with D = {discriminant} the curve or its twist has a cofactor of at least {both}; \
                 two prime orders need D = 5 (mod 24)"
                ),
                _ => format!("with D = {discriminant} no curve of this kind exists over the field"),
            },
        )
    }
}
