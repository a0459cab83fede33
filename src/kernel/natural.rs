//! Products of natural numbers, of which a floating-point product needs only the high half.

use super::packed::Packing;
use super::signed::View;
use super::spectrum::Term;
use super::vector::is_accelerated;
use crate::kernel::limbs;
use crate::prelude::*;
use crate::progress::Monitor;

/// The limbs of the shorter factor from which the transform wins, with vectors and without.
const TRANSFORM_LIMBS: usize = 160;
const PORTABLE_TRANSFORM_LIMBS: usize = 900;

/// a·b / 2^(64·skip). It is exact for `skip` = 0, and else off by less than
/// [`high_product_error`].
#[inline]
pub(crate) fn high_product(a: &[u64], b: &[u64], skip: usize) -> Vec<u64> {
    let shorter = a.len().min(b.len());
    if shorter == 0 || skip >= a.len() + b.len() {
        return Vec::new();
    }
    let longer = a.len().max(b.len());
    if 2 * shorter > longer && skip + 1 >= shorter && skip > 0 {
        macro_rules! unrolled {
            ($($width:literal)*) => {
                match longer {
                    $($width => return upper_half::<$width>(a, b, skip),)*
                    _ => {}
                }
            };
        }
        unrolled!(2 3 4 5 6 7 8 9 10 11 12 13 14 15);
    }
    #[cfg(target_arch = "x86_64")]
    if let Some(product) = super::x86::ifma::high_product(a, b, skip) {
        return product;
    }
    if shorter >= TRANSFORM_LIMBS && (is_accelerated() || shorter >= PORTABLE_TRANSFORM_LIMBS) {
        // Nothing can cancel it, so it does not fail.
        if let Ok(product) = by_transform(a, b, skip) {
            return product;
        }
    }
    by_columns(a, b, skip)
}

/// The columns below `skip` − 1 are left out. With n limbs in the shorter factor they sum to less
/// than n units, and rounding costs up to two more.
pub(crate) fn high_product_error(shorter: usize) -> f64 {
    shorter as f64 + 2.0
}

/// The common short product, unrolled: at these sizes loops of varying length cost more than the
/// multiplications. The factors are padded at the bottom to N limbs, and `skip` must then leave no
/// more than N + 1.
#[inline(never)]
fn upper_half<const N: usize>(a: &[u64], b: &[u64], skip: usize) -> Vec<u64> {
    let pad = |limbs: &[u64]| -> [u64; N] {
        core::array::from_fn(|i| (i + limbs.len()).checked_sub(N).map_or(0, |i| limbs[i]))
    };
    let (x, y) = (pad(a), pad(b));
    // The columns from N − 2 on. The constant bounds and tests vanish once the rows are unrolled.
    let mut columns = [0u64; 17];
    macro_rules! rows {
        ($($row:literal)*) => {$(
            if $row < N {
                let first = (N - 2).saturating_sub($row);
                let start = $row + first + 2 - N;
                let row = &mut columns[start..$row + 2];
                columns[$row + 2] = limbs::add_multiple(row, &x[first..], y[$row % N]);
            }
        )*};
    }
    rows!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14);
    let mut product = Vec::with_capacity(N + 2);
    product.extend_from_slice(&columns[N + 2 + skip - a.len() - b.len()..N + 2]);
    product
}

/// Comba's product scanning, in O(n²).
pub(super) fn by_columns(a: &[u64], b: &[u64], skip: usize) -> Vec<u64> {
    let columns = a.len() + b.len() - 1;
    // Callers go on to add to the product, which may carry.
    let mut product = Vec::with_capacity(columns + 2 - skip);
    let mut sum = 0u128;
    for column in skip.saturating_sub(1)..columns {
        let (first, last) = (column.saturating_sub(b.len() - 1), column.min(a.len() - 1));
        let mut overflow = 0u64;
        for (&x, &y) in a[first..=last]
            .iter()
            .zip(b[column - last..=column - first].iter().rev())
        {
            let (low, high) = limbs::multiply_add(x, y, 0, 0);
            let carry;
            (sum, carry) = sum.overflowing_add(u128::from(high) << 64 | u128::from(low));
            overflow = overflow.wrapping_add(u64::from(carry));
        }
        if column >= skip {
            product.push(sum as u64);
        }
        sum = sum >> 64 | u128::from(overflow) << 64;
    }
    product.push(sum as u64);
    product
}

fn by_transform(a: &[u64], b: &[u64], skip: usize) -> Result<Vec<u64>> {
    let packing = Packing::new([1, 1], [a.len(), b.len()], 1, &Monitor::default());
    let transform = |limbs: &[u64]| {
        packing.transform(&[View {
            negative: false,
            limbs,
        }])
    };
    let left = transform(a)?;
    let right = if core::ptr::eq(a, b) {
        None
    } else {
        Some(transform(b)?)
    };
    let product = packing.sum(&[Term::Plus(&left, right.as_ref().unwrap_or(&left))], skip)?;
    Ok(product[0].view().limbs.to_vec())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::integer::random::Random;
    use crate::kernel::limbs::to_integer;

    #[test]
    fn every_route_is_within_the_bound_of_the_exact_product() {
        let mut random = Random::new(4);
        let sizes = [
            1, 2, 3, 4, 5, 9, 13, 14, 16, 26, 39, 64, 131, 200, 383, 384, 1000,
        ];
        for (m, n) in sizes.into_iter().flat_map(|m| sizes.map(|n| (m, n))) {
            for all_ones in [false, true] {
                let mut draw = |size: usize| -> Vec<u64> {
                    (0..size)
                        .map(|_| if all_ones { u64::MAX } else { random.word() })
                        .collect()
                };
                let (a, b) = (draw(m), draw(n));
                let exact = to_integer(&a) * to_integer(&b);
                for skip in [0, 1, m.min(n), m.min(n) - 1, m.max(n) - 1, m + n - 1] {
                    let routes = [
                        high_product(&a, &b, skip),
                        by_columns(&a, &b, skip),
                        by_transform(&a, &b, skip).unwrap(),
                    ];
                    for product in routes {
                        let error = BigInt::from(to_integer(&product) << (64 * skip))
                            - BigInt::from(exact.clone());
                        let bound = if skip == 0 {
                            1
                        } else {
                            high_product_error(m.min(n)) as u64
                        };
                        assert!(
                            error.abs() < BigInt::from(bound) << (64 * skip),
                            "{m} {n} {skip}"
                        );
                    }
                }
            }
        }
    }
}
