//! Eight residues at a time, held exactly in doubles, and the choice of instruction set.
//!
//! Sizes are given in units of the prime p < 2⁵⁰ − 2³¹. All values are integers below 8p.

/// Adding and subtracting this rounds a double below 2⁵¹ to the nearest integer.
pub(super) const ROUNDER: f64 = (3u64 << 51) as f64;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C, align(64))]
pub(super) struct Lanes(pub [f64; 8]);

/// A prime and its rounded reciprocal in every lane.
#[derive(Clone, Copy)]
pub(super) struct Modulus<V> {
    pub prime: V,
    pub reciprocal: V,
}

impl<V: Vector> Modulus<V> {
    #[inline(always)]
    pub fn new(prime: u64) -> Self {
        Self {
            prime: V::splat(prime as f64),
            reciprocal: V::splat(1.0 / prime as f64),
        }
    }
}

pub(super) trait Vector: Copy {
    fn load(lanes: &Lanes) -> Self;
    fn store(self) -> Lanes;
    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    /// The residue of size at most ½, give or take one unit in the last place.
    fn reduce(self, modulus: Modulus<Self>) -> Self;
    /// For `self` of size A ≤ 4 and a reduced `factor`, a product of size at most ½ + A/8.
    fn mul(self, factor: Self, modulus: Modulus<Self>) -> Self;
    fn transpose(rows: [Self; 8]) -> [Self; 8];

    #[inline(always)]
    fn splat(value: f64) -> Self {
        Self::load(&Lanes([value; 8]))
    }
}

/// Work that is generic over the instruction set. `run` must be `#[inline(always)]`, so that it
/// is compiled with the features of its caller.
pub(super) trait Kernel {
    fn run<V: Vector>(self);
}

/// Runs a kernel with the widest vectors that the processor has.
pub(super) fn dispatch(kernel: impl Kernel) {
    #[cfg(target_arch = "x86_64")]
    let Err(kernel) = super::x86::run_avx512(kernel).or_else(super::x86::run_avx2) else {
        return;
    };
    kernel.run::<Lanes>();
}

/// Whether [`dispatch`] uses vector instructions. Crossover points depend on it; results do not.
pub(crate) fn is_accelerated() -> bool {
    #[cfg(target_arch = "x86_64")]
    return super::x86::has_avx2();
    #[cfg(not(target_arch = "x86_64"))]
    false
}

impl Lanes {
    #[inline(always)]
    fn zip(self, other: Self, operation: impl Fn(f64, f64) -> f64) -> Self {
        Self(core::array::from_fn(|lane| {
            operation(self.0[lane], other.0[lane])
        }))
    }
}

/// The portable twin. It has no fused multiply-add, so it takes remainders in wrapping integers.
impl Vector for Lanes {
    #[inline(always)]
    fn load(lanes: &Lanes) -> Self {
        *lanes
    }

    #[inline(always)]
    fn store(self) -> Lanes {
        self
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.zip(other, |a, b| a + b)
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.zip(other, |a, b| a - b)
    }

    #[inline(always)]
    fn reduce(self, modulus: Modulus<Self>) -> Self {
        let (prime, reciprocal) = (modulus.prime.0[0], modulus.reciprocal.0[0]);
        Self(
            self.0
                .map(|a| a - (a * reciprocal + ROUNDER - ROUNDER) * prime),
        )
    }

    #[inline(always)]
    fn mul(self, factor: Self, modulus: Modulus<Self>) -> Self {
        // Below 2⁵¹, adding ROUNDER leaves the integer in the low bits. A cast would have to
        // saturate, which takes branches in WebAssembly.
        let integer = |x: f64| (x + ROUNDER).to_bits().wrapping_sub(ROUNDER.to_bits());
        let (prime, reciprocal) = (integer(modulus.prime.0[0]), modulus.reciprocal.0[0]);
        let product = self.reduce(modulus).zip(factor, |a, b| {
            // The quotient is off by less than 1, so the remainder is below 2⁵⁰.
            let remainder = integer(a)
                .wrapping_mul(integer(b))
                .wrapping_sub(integer(a * b * reciprocal).wrapping_mul(prime));
            f64::from_bits(remainder.wrapping_add(ROUNDER.to_bits())) - ROUNDER
        });
        product.reduce(modulus)
    }

    #[inline(always)]
    fn transpose(rows: [Self; 8]) -> [Self; 8] {
        core::array::from_fn(|column| Self(rows.map(|row| row.0[column])))
    }
}
