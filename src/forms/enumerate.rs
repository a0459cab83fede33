//! All reduced forms of a discriminant, in about √|D| steps.
//!
//! With δ the parity of D and b = 2x + δ, a form (a, b, c) is a root x of x² + δx + (δ − D)/4
//! modulo a. The values of a are built from prime powers, and their roots by the Chinese
//! remainder theorem, so an a without roots is never visited.

use super::Form;
use crate::integer::symbol::kronecker_word;
use crate::integer::word::{self, inverse_mod};
use crate::prelude::*;
use crate::progress::{Monitor, Stage};

struct Enumeration<'a> {
    discriminant: i64,
    /// The largest a of a reduced form, below 2³¹.
    limit: u64,
    /// The primes that have roots, each with one of them.
    primes: &'a [(u32, u32)],
    forms: Vec<Form>,
    monitor: &'a Monitor,
}

/// The reduced primitive forms, sorted.
pub(super) fn reduced_forms(discriminant: i64, monitor: &Monitor) -> Result<Vec<Form>> {
    let limit = (discriminant.unsigned_abs() / 3).isqrt();
    let parity = (discriminant & 1) as u64;
    let all_primes = word::primes_below(limit as usize + 1);
    let meter = monitor.begin(Stage::ClassGroup, all_primes.len())?;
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
        forms: Vec::new(),
        monitor,
    };
    enumeration.visit(1, &[0], 0)?;
    enumeration.forms.sort_unstable();
    Ok(enumeration.forms)
}

impl Enumeration<'_> {
    /// Lists the forms of `a`, then those of its multiples by primes from index `first` on.
    fn visit(&mut self, a: u64, roots: &[u64], first: usize) -> Result<()> {
        self.monitor.check()?;
        let parity = (self.discriminant & 1) as u64;
        for &root in roots {
            let b = (2 * root + parity) as i64;
            let b = if b > a as i64 { b - 2 * a as i64 } else { b };
            let form = Form::completing(a.into(), b.into(), self.discriminant);
            let is_reduced = form.c > form.a || (form.c == form.a && b >= 0);
            if is_reduced && a.gcd(&b.unsigned_abs()).gcd(&(form.c as u64)) == 1 {
                self.forms.push(form);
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
