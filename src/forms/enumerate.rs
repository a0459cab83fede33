//! All reduced forms of a discriminant, in about √|D| steps.
//!
//! With δ the parity of D and b = 2x + δ, a form (a, b, c) is a root x of x² + δx + (δ − D)/4
//! modulo a. The values of a are built from prime powers, and their roots by the Chinese
//! remainder theorem, so an a without roots is never visited.

use super::Form;
use crate::controls::{Controls, Stage};
use crate::integer::symbol::kronecker_word;
use crate::integer::word::{self, inverse_mod};
use crate::prelude::*;

struct Enumeration<'a> {
    discriminant: i64,
    /// The largest a that is wanted, below 2³¹.
    limit: u64,
    /// The primes that have roots, each with one of them.
    primes: &'a [(u32, u32)],
    take: &'a mut dyn FnMut(Form),
    controls: &'a Controls,
}

/// The largest a of a reduced form.
pub(super) fn reach(discriminant: i64) -> u64 {
    (discriminant.unsigned_abs() / 3).isqrt()
}

/// The bytes of the sieve and the lists of primes, which may be twice their length.
pub(super) fn memory(limit: u64) -> u64 {
    limit / 2 + 32 * limit / u64::from(limit.max(2).ilog2())
}

/// Gives each reduced primitive form with a up to `limit`, in no order.
pub(super) fn reduced_forms(
    discriminant: i64,
    limit: u64,
    controls: &Controls,
    take: &mut dyn FnMut(Form),
) -> Result<()> {
    let parity = (discriminant & 1) as u64;
    let all_primes = word::primes_below(limit as usize + 1);
    let meter = controls.begin(Stage::ClassGroup, all_primes.len())?;
    let mut primes = Vec::new();
    for prime in all_primes {
        meter.advance(1)?;
        if kronecker_word(discriminant, prime) >= 0 {
            let root = if prime == 2 {
                u64::from(discriminant.rem_euclid(8) == 4)
            } else {
                let root = word::sqrt_mod(discriminant.rem_euclid(prime as i64) as u64, prime);
                (root + prime - parity) * prime.div_ceil(2) % prime
            };
            primes.push((prime as u32, root as u32));
        }
    }
    let mut enumeration = Enumeration {
        discriminant,
        limit,
        primes: &primes,
        take,
        controls,
    };
    enumeration.visit(1, &[0], 0)
}

impl Enumeration<'_> {
    /// Lists the forms of `a`, then those of its multiples by primes from index `first` on.
    fn visit(&mut self, a: u64, roots: &[u64], first: usize) -> Result<()> {
        self.controls.check()?;
        let parity = (self.discriminant & 1) as u64;
        for &root in roots {
            let b = (2 * root + parity) as i64;
            let b = if b > a as i64 { b - 2 * a as i64 } else { b };
            let form = Form::completing(a.into(), b.into(), self.discriminant);
            let is_reduced = form.c > form.a || (form.c == form.a && b >= 0);
            if is_reduced && a.gcd(&b.unsigned_abs()).gcd(&(form.c as u64)) == 1 {
                (self.take)(form);
            }
        }
        let constant = (self.discriminant.unsigned_abs() + parity) / 4;
        for (index, &(prime, root)) in self.primes.iter().enumerate().skip(first) {
            let (prime, root) = (u64::from(prime), u64::from(root));
            if a * prime > self.limit {
                break;
            }
            let mut local = vec![root, (2 * prime - parity - root) % prime];
            local.dedup();
            let mut power = prime;
            while !local.is_empty() {
                let inverse = inverse_mod(a, power);
                let join = |x: u64, y: u64| x + a * ((y + power - x % power) * inverse % power);
                let joined: Vec<u64> = roots
                    .iter()
                    .flat_map(|&x| local.iter().map(move |&y| join(x, y)))
                    .collect();
                self.visit(a * power, &joined, index + 1)?;
                if a * power * prime > self.limit {
                    break;
                }
                let lifts = local
                    .iter()
                    .flat_map(|&x| (0..prime).map(move |k| x + k * power));
                local = lifts
                    .filter(|x| (x * (x + parity) + constant).is_multiple_of(power * prime))
                    .collect();
                power *= prime;
            }
        }
        Ok(())
    }
}
