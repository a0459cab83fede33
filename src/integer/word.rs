//! Number theory in machine words.

pub(crate) use crate::kernel::word::{
    gcd_cofactor, inverse_mod, is_prime, multiply_mod, power_mod,
};
use crate::prelude::*;

/// `number` modulo a word, without allocating.
pub(crate) fn remainder(number: &BigUint, modulus: u64) -> u64 {
    number.iter_u64_digits().rev().fold(0, |high, limb| {
        ((u128::from(high) << 64 | u128::from(limb)) % u128::from(modulus)) as u64
    })
}

/// The least non-negative residue of `number` modulo a word.
pub(crate) fn residue(number: &BigInt, modulus: u64) -> u64 {
    let magnitude = remainder(number.magnitude(), modulus);
    if number.is_negative() && magnitude != 0 {
        modulus - magnitude
    } else {
        magnitude
    }
}

/// A square root of a square modulo an odd prime (Tonelli–Shanks; Cohen, Algorithm 1.5.1).
pub(crate) fn sqrt_mod(square: u64, prime: u64) -> u64 {
    let mut level = (prime - 1).trailing_zeros();
    let odd_part = prime >> level;
    let seed = power_mod(square, odd_part / 2, prime);
    let mut root = multiply_mod(seed, square, prime);
    let mut excess = multiply_mod(root, seed, prime);
    if root == 0 || excess == 1 {
        return root;
    }
    let non_residue = (2..prime)
        .find(|&n| super::symbol::jacobi_word(n, prime) < 0)
        .unwrap_or(1);
    let mut unit = power_mod(non_residue, odd_part, prime);
    while level > 1 {
        level -= 1;
        let unit_squared = multiply_mod(unit, unit, prime);
        if power_mod(excess, 1 << (level - 1), prime) != 1 {
            root = multiply_mod(root, unit, prime);
            excess = multiply_mod(excess, unit_squared, prime);
        }
        unit = unit_squared;
    }
    root
}

/// A checksum against accidents, which stored jobs rely on. Each step is a bijection of the state,
/// so a change to any one word changes it.
pub(crate) fn fingerprint(words: impl Iterator<Item = u64>) -> u64 {
    // The odd number next to 2⁶⁴ over the golden ratio.
    const FACTOR: u64 = 0x9e37_79b9_7f4a_7c15;
    words.fold(FACTOR, |state, word| {
        let mixed = (state ^ word).wrapping_mul(FACTOR);
        (mixed ^ mixed >> 32).wrapping_mul(FACTOR).rotate_left(29)
    })
}

/// The primes below `limit`, ascending.
pub(crate) fn primes_below(limit: usize) -> Vec<u64> {
    let mut composite = vec![false; limit / 2];
    let mut primes = if limit > 2 { vec![2] } else { vec![] };
    for index in 1..composite.len() {
        if !composite[index] {
            let prime = 2 * index + 1;
            primes.push(prime as u64);
            for multiple in (prime.saturating_mul(prime) / 2..limit / 2).step_by(prime) {
                composite[multiple] = true;
            }
        }
    }
    primes
}

/// The prime factors of a positive number with their exponents, ascending.
pub(crate) fn factor(mut number: u64) -> Vec<(u64, u32)> {
    let mut primes = Vec::new();
    for divisor in core::iter::once(2).chain((3..1 << 10).step_by(2)) {
        if divisor * divisor > number {
            break;
        }
        while number.is_multiple_of(divisor) {
            primes.push(divisor);
            number /= divisor;
        }
    }
    let mut pending = if number > 1 { vec![number] } else { vec![] };
    while let Some(part) = pending.pop() {
        if part < 1 << 20 || is_prime(part) {
            primes.push(part);
        } else {
            let divisor = rho_divisor(part);
            pending.extend([divisor, part / divisor]);
        }
    }
    primes.sort_unstable();
    primes
        .chunk_by(u64::eq)
        .map(|run| (run[0], run.len() as u32))
        .collect()
}

/// A proper divisor of an odd composite, by Pollard's ρ with Brent's cycle search.
fn rho_divisor(composite: u64) -> u64 {
    let mut increment = 1;
    loop {
        let (mut anchor, mut walker, mut product) = (2u64, 2u64, 1);
        for step in 1u64.. {
            let square = u128::from(walker) * u128::from(walker);
            walker = ((square + increment) % u128::from(composite)) as u64;
            product = multiply_mod(product, anchor.abs_diff(walker), composite);
            // A batch can swallow all factors at once, so later walks look at every step.
            if step % 32 == 0 || increment > 1 {
                match product.gcd(&composite) {
                    1 => {}
                    divisor if divisor < composite => return divisor,
                    _ => break,
                }
            }
            if step.is_power_of_two() {
                anchor = walker;
            }
        }
        increment += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn primality_agrees_with_the_sieve() {
        let primes: Vec<u64> = (0..20_000).filter(|&n| is_prime(n)).collect();
        assert_eq!(primes, primes_below(20_000));
        assert_eq!(primes.len(), 2262);
        // A strong pseudoprime to the first nine primes.
        assert!(!is_prime(3_825_123_056_546_413_051));
    }

    #[test]
    fn factors_are_prime_and_multiply_back() {
        let hard = [
            1031u64.pow(2),
            1031u64.pow(6),
            2_147_483_647u64.pow(2),
            u64::MAX,
            1031 * 1033,
        ];
        for number in (1..3000).chain(hard).chain((1 << 62)..(1 << 62) + 50) {
            let factors = factor(number);
            assert!(factors.iter().all(|&(prime, _)| is_prime(prime)));
            assert_eq!(
                factors.iter().map(|&(p, e)| p.pow(e)).product::<u64>(),
                number
            );
        }
    }

    #[test]
    fn square_roots_square_back() {
        for prime in primes_below(800).into_iter().skip(1) {
            for square in (0..prime).map(|x| x * x % prime) {
                assert_eq!(sqrt_mod(square, prime).pow(2) % prime, square);
            }
        }
    }
}
