//! Convolutions of sequences of integers, modulo several primes at once.
//!
//! Integers go in as [`Digits`] and become a [`Spectrum`]. A sum of products of spectra comes out
//! as [`Residues`], from which the explicit Chinese remainder theorem gives each integer modulo
//! whatever the caller's weights are reduced by.

use super::moduli::{Basis, centre};
use super::transform::{Forward, Inverse, LEAF, Twiddles};
use super::vector::{Kernel, Lanes, Modulus, Vector, dispatch};
use crate::kernel::limbs;
use crate::kernel::word::{multiply_mod, power_mod};
use crate::parallel;
use crate::prelude::*;
use crate::progress::Monitor;

/// From this many vectors over all primes, a pass is worth sharing among threads.
const PARALLEL_VECTORS: usize = 1 << 10;
/// A double in [2⁵², 2⁵³) holds its excess over 2⁵² in its low bits.
const INTEGER_BIAS: f64 = (1u64 << 52) as f64;

/// The number of vectors of values that determine a polynomial of this length.
fn points_for(length: usize) -> usize {
    let vectors = length.div_ceil(8).max(1);
    // A finer cut would save less than its extra passes cost.
    vectors.next_multiple_of((vectors.next_power_of_two() / 16).max(LEAF))
}

/// A sequence of signed integers, cut into digits of at most 48 bits.
pub(super) struct Digits {
    /// The digits of eight integers stand together, least significant first.
    lanes: Vec<Lanes>,
    per_integer: usize,
    bits: usize,
}

impl Digits {
    pub fn zeros(length: usize, per_integer: usize, bits: usize) -> Self {
        Self {
            lanes: vec![Lanes::default(); length.div_ceil(8) * per_integer],
            per_integer,
            bits,
        }
    }

    /// The digits of `length` natural numbers, which `limbs` gives by their index.
    pub fn of_naturals<'a>(
        length: usize,
        bits: u64,
        limbs: impl Fn(usize) -> &'a [u64] + Sync,
    ) -> Self {
        const BITS: usize = 48;
        const BATCH: usize = 32;
        let per_integer = (bits as usize).div_ceil(BITS);
        let mut digits = Self::zeros(length, per_integer, BITS);
        parallel::for_each_chunk(
            digits.lanes.len() >= PARALLEL_VECTORS,
            &mut digits.lanes,
            BATCH * per_integer,
            |batch, lanes| {
                for (offset, index) in (8 * BATCH * batch..length).take(8 * BATCH).enumerate() {
                    let number = limbs(index);
                    for (position, lanes) in lanes[offset / 8 * per_integer..][..per_integer]
                        .iter_mut()
                        .enumerate()
                    {
                        lanes.0[offset % 8] = (limbs::bits_at(number, position * BITS)
                            & ((1 << BITS) - 1))
                            as i64 as f64;
                    }
                }
            },
        );
        digits
    }

    #[inline(always)]
    pub fn set(&mut self, index: usize, position: usize, digit: f64) {
        self.lanes[index / 8 * self.per_integer + position].0[index % 8] = digit;
    }
}

/// Values modulo each prime.
pub(crate) struct Spectrum(Vec<Vec<Lanes>>);

/// One product in a sum.
#[derive(Clone, Copy)]
pub(crate) enum Term<T> {
    Plus(T, T),
    Minus(T, T),
}

impl<T> Term<T> {
    fn map<U>(self, function: impl Fn(T) -> U) -> Term<U> {
        match self {
            Self::Plus(a, b) => Term::Plus(function(a), function(b)),
            Self::Minus(a, b) => Term::Minus(function(a), function(b)),
        }
    }
}

/// The tables for transforms up to a length.
pub(super) struct Plan {
    pub basis: &'static Basis,
    /// Forward and inverse, for each prime.
    twiddles: Vec<[Twiddles; 2]>,
    monitor: Monitor,
}

impl Plan {
    pub fn new(basis: &'static Basis, length: usize, monitor: &Monitor) -> Self {
        let size = points_for(length).next_power_of_two();
        let twiddles = parallel::map(size >= 16 * PARALLEL_VECTORS, basis.primes.len(), |index| {
            let prime = basis.primes[index];
            [&prime.forward, &prime.inverse].map(|roots| Twiddles::new(prime.value, roots, size))
        });
        Self {
            basis,
            twiddles,
            monitor: monitor.silent(),
        }
    }

    /// Runs `work` for each prime, on several threads where the rows are long.
    fn each_prime<T: Send>(
        &self,
        length: usize,
        work: impl Fn(usize) -> T + Send + Sync,
    ) -> Result<Vec<T>> {
        let primes = self.twiddles.len();
        parallel::try_map(
            points_for(length) * primes >= PARALLEL_VECTORS,
            primes,
            |index| self.monitor.check().map(|()| work(index)),
        )
    }

    fn forward_row(&self, index: usize, digits: &Digits, length: usize) -> Vec<Lanes> {
        let points = points_for(length);
        let mut data = Vec::with_capacity(points.next_power_of_two());
        dispatch(Load {
            data: &mut data,
            digits,
            prime: self.basis.primes[index].value,
        });
        data.resize(points.next_power_of_two(), Lanes::default());
        dispatch(Forward {
            data: &mut data,
            points,
            twiddles: &self.twiddles[index][0],
        });
        data
    }

    fn inverse_row(&self, index: usize, terms: &[Term<&[Lanes]>], length: usize) -> Vec<Lanes> {
        let (points, prime) = (points_for(length), self.basis.primes[index].value);
        let size = points.next_power_of_two();
        // The prime is 1 modulo the length, which gives the inverse of the length.
        let scale = prime - (prime - 1) / (8 * size as u64);
        let scale = centre(
            multiply_mod(scale, self.basis.cofactor_inverses[index], prime),
            prime,
        );
        let mut data = vec![Lanes::default(); size];
        dispatch(Multiply {
            data: &mut data[..points],
            terms,
            prime,
        });
        let [forward, inverse] = &self.twiddles[index];
        dispatch(Inverse {
            data: &mut data,
            points,
            forward,
            inverse,
        });
        dispatch(Unload {
            data: &mut data[..points],
            scale,
            prime,
        });
        data
    }

    /// Enough values of `digits` for products of up to `length` terms.
    pub fn forward(&self, digits: &Digits, length: usize) -> Result<Spectrum> {
        self.each_prime(length, |index| self.forward_row(index, digits, length))
            .map(Spectrum)
    }

    /// The sum of the products, which must have no more than `length` terms; the products
    /// themselves may have more. Where `length` is a power of 2, any excess wraps around.
    pub fn inverse(&self, terms: &[Term<&Spectrum>], length: usize) -> Result<Residues> {
        let rows = self.each_prime(length, |index| {
            let terms: Vec<_> = terms
                .iter()
                .map(|term| term.map(|spectrum| &spectrum.0[index][..]))
                .collect();
            self.inverse_row(index, &terms, length)
        })?;
        Ok(Residues {
            rows,
            basis: self.basis,
        })
    }

    /// [`forward`](Self::forward) and then [`inverse`](Self::inverse), where `None` stands for the
    /// new spectrum. Going prime by prime keeps each row in one core's cache.
    pub fn round_trip(
        &self,
        digits: &Digits,
        terms: &[Term<Option<&Spectrum>>],
        length: usize,
    ) -> Result<(Spectrum, Residues)> {
        let rows = self.each_prime(length, |index| {
            let fresh = self.forward_row(index, digits, length);
            let terms: Vec<_> = terms
                .iter()
                .map(|term| {
                    term.map(|known| &known.map_or(&fresh, |spectrum| &spectrum.0[index])[..])
                })
                .collect();
            let sum = self.inverse_row(index, &terms, length);
            (fresh, sum)
        })?;
        let (spectrum, rows) = rows.into_iter().unzip();
        Ok((
            Spectrum(spectrum),
            Residues {
                rows,
                basis: self.basis,
            },
        ))
    }
}

/// For each integer x and prime p, some y in (0, 2p) with y·M/p ≡ x modulo p.
pub(super) struct Residues {
    rows: Vec<Vec<Lanes>>,
    basis: &'static Basis,
}

impl Residues {
    /// Adds Σ y·M/p − t·M = x to `sum`, given those weights reduced to `width` limbs each. The
    /// sum is below 2⁶⁴ times the largest weight, and `sum` has a limb more than they have.
    #[inline(always)]
    pub fn combine(&self, index: usize, weights: &[u64], width: usize, sum: &mut [u64]) {
        // |x| < M/4, so Σ y/p is within ¼ of the integer t.
        let mut quotient = 0.5;
        let mut weights = weights.chunks_exact(width);
        for ((row, reciprocal), weight) in self
            .rows
            .iter()
            .zip(&self.basis.reciprocals)
            .zip(&mut weights)
        {
            let biased = row[index / 8].0[index % 8];
            quotient += (biased - INTEGER_BIAS) * reciprocal;
            sum[width] += limbs::add_multiple(
                &mut sum[..width],
                weight,
                biased.to_bits() & ((1 << 52) - 1),
            );
        }
        if let Some(weight) = weights.next() {
            sum[width] +=
                limbs::add_multiple(&mut sum[..width], weight, u64::from(quotient as u32));
        }
    }
}

struct Load<'a> {
    data: &'a mut Vec<Lanes>,
    digits: &'a Digits,
    prime: u64,
}

impl Kernel for Load<'_> {
    #[inline(always)]
    fn run<V: Vector>(self) {
        let (prime, m) = (self.prime, Modulus::<V>::new(self.prime));
        let base = power_mod(2, self.digits.bits as u64, prime);
        let powers = core::iter::successors(Some(base), |&x| Some(multiply_mod(x, base, prime)));
        let powers: Vec<f64> = powers
            .take(self.digits.per_integer - 1)
            .map(|x| centre(x, prime))
            .collect();
        for digits in self.digits.lanes.chunks_exact(self.digits.per_integer) {
            let mut sum = V::load(&digits[0]);
            for (position, (digit, &power)) in digits[1..].iter().zip(&powers).enumerate() {
                // A term has size 0.54 at most, so three fit between reductions.
                if position % 3 == 0 && position > 0 {
                    sum = sum.reduce(m);
                }
                sum = sum.add(V::load(digit).mul(V::splat(power), m));
            }
            self.data.push(sum.store());
        }
    }
}

struct Multiply<'a> {
    data: &'a mut [Lanes],
    terms: &'a [Term<&'a [Lanes]>],
    prime: u64,
}

impl Kernel for Multiply<'_> {
    #[inline(always)]
    fn run<V: Vector>(self) {
        let m = Modulus::<V>::new(self.prime);
        for &term in self.terms {
            let (Term::Plus(left, right) | Term::Minus(left, right)) = term;
            let (left, right) = (&left[..self.data.len()], &right[..self.data.len()]);
            for ((sum, a), b) in self.data.iter_mut().zip(left).zip(right) {
                let (old, product) = (V::load(sum), V::load(a).mul(V::load(b).reduce(m), m));
                let new = if matches!(term, Term::Plus(..)) {
                    old.add(product)
                } else {
                    old.sub(product)
                };
                *sum = new.reduce(m).store();
            }
        }
    }
}

struct Unload<'a> {
    data: &'a mut [Lanes],
    scale: f64,
    prime: u64,
}

impl Kernel for Unload<'_> {
    #[inline(always)]
    fn run<V: Vector>(self) {
        let m = Modulus::<V>::new(self.prime);
        let (scale, bias) = (
            V::splat(self.scale),
            V::splat(INTEGER_BIAS + self.prime as f64),
        );
        for lanes in self.data {
            *lanes = V::load(lanes).mul(scale, m).add(bias).store();
        }
    }
}
