//! Products in F₂[x] on packed words, by Karatsuba's method in O(n^1.59).

use crate::prelude::*;
use crate::progress::Monitor;

/// The words of the shorter factor from which splitting wins.
const KARATSUBA_WORDS: usize = 24;
/// The words from which a product is long enough to look for cancellation.
const CHECKED_WORDS: usize = 1 << 10;

pub(crate) fn xor(target: &mut [u64], source: &[u64]) {
    target
        .iter_mut()
        .zip(source)
        .for_each(|(word, other)| *word ^= other);
}

/// Adds a·b to `sum`, which has as many words as both together.
pub(crate) fn add_product(sum: &mut [u64], a: &[u64], b: &[u64], monitor: &Monitor) -> Result<()> {
    let (long, short) = if a.len() >= b.len() { (a, b) } else { (b, a) };
    if short.len() < KARATSUBA_WORDS {
        add_schoolbook(sum, long, short);
        return Ok(());
    }
    if long.len() >= CHECKED_WORDS {
        monitor.check()?;
    }
    let half = long.len().div_ceil(2);
    if short.len() <= half {
        add_product(sum, &long[..half], short, monitor)?;
        return add_product(&mut sum[half..], &long[half..], short, monitor);
    }
    let fold = |factor: &[u64]| {
        let mut folded = factor[..half].to_vec();
        xor(&mut folded, &factor[half..]);
        folded
    };
    add_product(&mut sum[half..], &fold(long), &fold(short), monitor)?;
    for (x, y, offset) in [
        (&long[..half], &short[..half], 0),
        (&long[half..], &short[half..], 2 * half),
    ] {
        let mut product = vec![0; x.len() + y.len()];
        add_product(&mut product, x, y, monitor)?;
        xor(&mut sum[offset..], &product);
        xor(&mut sum[half..], &product);
    }
    Ok(())
}

/// As [`add_product`], in O(n²).
pub(crate) fn add_schoolbook(sum: &mut [u64], a: &[u64], b: &[u64]) {
    #[cfg(target_arch = "x86_64")]
    if super::x86::add_carryless_product(sum, a, b) {
        return;
    }
    add_portable(sum, a, b);
}

/// Four bits at a time, from a table of multiples.
fn add_portable(sum: &mut [u64], a: &[u64], b: &[u64]) {
    for (i, &x) in b.iter().enumerate().filter(|&(_, &x)| x != 0) {
        let mut multiples = [0u128; 16];
        for k in 1..16 {
            multiples[k] = multiples[k / 2] << 1 ^ if k % 2 == 1 { u128::from(x) } else { 0 };
        }
        for (j, &y) in a.iter().enumerate() {
            let product = (0..16).rev().fold(0, |high, k| {
                high << 4 ^ multiples[(y >> (4 * k) & 15) as usize]
            });
            sum[i + j] ^= product as u64;
            sum[i + j + 1] ^= (product >> 64) as u64;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::integer::random::Random;
    use crate::kernel::limbs::to_integer;

    #[test]
    fn agrees_with_shifting_and_adding() {
        let mut random = Random::new(6);
        for (m, n) in [(1, 1), (3, 2), (24, 24), (25, 49), (100, 31), (77, 70)] {
            let [a, b] = [m, n].map(|size| (0..size).map(|_| random.word()).collect::<Vec<_>>());
            let (x, y) = (to_integer(&a), to_integer(&b));
            let expected = (0..y.bits())
                .filter(|&k| y.bit(k))
                .fold(BigUint::zero(), |sum, k| sum ^ (&x << k));
            let (mut fast, mut portable) = (vec![0; m + n], vec![0; m + n]);
            add_product(&mut fast, &a, &b, &Monitor::default()).unwrap();
            add_portable(&mut portable, &a, &b);
            assert_eq!(
                (to_integer(&fast), to_integer(&portable)),
                (expected.clone(), expected)
            );
        }
    }
}
