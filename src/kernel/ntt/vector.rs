//! Eight residues at a time, held exactly in doubles.
//!
//! Sizes are given in units of the prime p < 2⁵⁰ − 2³¹. All values are integers below 8p.

use crate::kernel::simd::{self, Doubles, ROUNDER};
use crate::kernel::{Backend, arch};

pub(super) type Lanes = [f64; 8];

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
        Self::load(&[value; 8])
    }
}

/// As [`simd::Kernel`], on residues.
pub(super) trait Kernel {
    fn run<V: Vector>(self);
}

/// Runs a kernel on a back end with fused products.
pub(super) fn dispatch(backend: &Backend, kernel: impl Kernel) {
    struct OnRegisters<K>(K);
    impl<K: Kernel> simd::Kernel for OnRegisters<K> {
        #[inline(always)]
        fn run<const W: usize, V: Doubles<W>>(self) {
            self.0.run::<Registers<V, W>>();
        }
    }
    arch::run_fused(backend, OnRegisters(kernel));
}

/// Only the first 8/W are used, and the others compiled away.
#[derive(Clone, Copy)]
struct Registers<V, const W: usize>([V; 4]);

impl<const W: usize, V: Doubles<W>> Vector for Registers<V, W> {
    #[inline(always)]
    fn load(lanes: &Lanes) -> Self {
        let chunks = lanes.as_chunks::<W>().0;
        let mut registers = [V::load(&chunks[0]); 4];
        for i in 1..8 / W {
            registers[i] = V::load(&chunks[i]);
        }
        Self(registers)
    }

    #[inline(always)]
    fn store(self) -> Lanes {
        let mut lanes = [0.0; 8];
        for i in 0..8 / W {
            lanes.as_chunks_mut::<W>().0[i] = self.0[i].store();
        }
        lanes
    }

    #[inline(always)]
    fn add(mut self, other: Self) -> Self {
        for i in 0..8 / W {
            self.0[i] = self.0[i].add(other.0[i]);
        }
        self
    }

    #[inline(always)]
    fn sub(mut self, other: Self) -> Self {
        for i in 0..8 / W {
            self.0[i] = self.0[i].sub(other.0[i]);
        }
        self
    }

    #[inline(always)]
    fn reduce(mut self, modulus: Modulus<Self>) -> Self {
        let rounder = V::splat(ROUNDER);
        for i in 0..8 / W {
            let quotient = rounder
                .add_product(self.0[i], modulus.reciprocal.0[0])
                .sub(rounder);
            self.0[i] = self.0[i].sub_product(quotient, modulus.prime.0[0]);
        }
        self
    }

    /// A product a·w is h − l exactly, where h is its rounding and a fused product gives l. For
    /// |a| ≤ A·p ≤ 4p and |w| ≤ p/2, |h/p| < 2⁵¹, so `ROUNDER` rounds it to an integer q. The two
    /// roundings, of h and of 1/p, move the quotient by A·2⁴⁹·2⁻⁵² at most, so |a·w − q·p| is at
    /// most (½ + A/8)·p. Both h − q·p and h − q·p − l are integers below 2⁵³, and so are exact.
    #[inline(always)]
    fn mul(self, factor: Self, modulus: Modulus<Self>) -> Self {
        let (mut high, mut low) = (self, self);
        for i in 0..8 / W {
            high.0[i] = self.0[i].mul(factor.0[i]);
            low.0[i] = high.0[i].sub_product(self.0[i], factor.0[i]);
        }
        high.reduce(modulus).sub(low)
    }

    #[inline(always)]
    fn transpose(rows: [Self; 8]) -> [Self; 8] {
        let mut columns = rows;
        for across in 0..8 / W {
            for down in 0..8 / W {
                let mut tile = [rows[0].0[0]; W];
                for i in 0..W {
                    tile[i] = rows[down * W + i].0[across];
                }
                tile = V::transpose(tile);
                for i in 0..W {
                    columns[across * W + i].0[down] = tile[i];
                }
            }
        }
        columns
    }
}
