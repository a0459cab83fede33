//! Product trees: ∏(X − y), and with it the numerators of sums Σ c/(X − y).

use super::ball::{Ball, Precision};
use super::polar::Polar;
use super::polynomial::{Transformed, natural_exponent, sum_of_products};
use crate::kernel::packed::Packing;
use crate::parallel;
use crate::prelude::*;
use crate::progress::Meter;

/// Several fractions over one monic denominator of degree n. Each polynomial is held as its n
/// lowest coefficients, constant term first, so the leading 1 is left out.
pub(crate) struct Fractions {
    pub denominator: Vec<Ball>,
    pub numerators: Vec<Vec<Ball>>,
}

impl Fractions {
    /// The fractions c/(X − pole).
    pub fn simple(pole: Ball, residues: Vec<Ball>) -> Self {
        Self {
            denominator: vec![pole.negated()],
            numerators: residues.into_iter().map(|c| vec![c]).collect(),
        }
    }

    /// The same where all the numbers are known to be real.
    pub fn real(pole: Ball, residues: Vec<Ball>) -> Self {
        Self::simple(
            pole.real_part(),
            residues.into_iter().map(Ball::real_part).collect(),
        )
    }

    /// The real fractions c/(X − y) + c̄/(X − ȳ).
    pub fn with_conjugate(pole: Ball, residues: Vec<Ball>, precision: Precision) -> Self {
        let (x, y) = (pole.clone().real_part(), pole.imaginary_part());
        // Re(c·ȳ) takes two real products.
        let inner = |c: &Ball| {
            let mut sum = c.clone().real_part().mul(&x, precision);
            sum.accumulate(
                &c.clone().imaginary_part().mul(&y, precision),
                false,
                precision,
            );
            sum
        };
        let numerator = |c: Ball| vec![inner(&c).scaled(2).negated(), c.real_part().scaled(2)];
        let numerators = residues.into_iter().map(numerator).collect();
        let norm = x.square(precision).add(&y.square(precision), precision);
        Self {
            denominator: vec![norm, x.scaled(2).negated()],
            numerators,
        }
    }

    /// The units of progress that [`sum`](Self::sum) counts for each coefficient, given the
    /// number of parts.
    pub fn levels(parts: usize) -> usize {
        parts.next_power_of_two().ilog2() as usize
    }

    /// The sum of one or more parts, by a balanced tree.
    pub fn sum(mut parts: Vec<Self>, precision: Precision, meter: &Meter<'_>) -> Result<Self> {
        if parts.len() <= 1 {
            return parts.pop().ok_or(Error::internal("an empty product"));
        }
        let heavy = parts.len() * (1 + parts[0].numerators.len()) * precision.limbs() >= 256;
        let upper = parts.split_off(parts.len() / 2);
        let (left, right) = parallel::join(
            heavy,
            || Self::sum(parts, precision, meter),
            || Self::sum(upper, precision, meter),
        );
        let (left, right) = (left?, right?);
        let degree = left.denominator.len() + right.denominator.len();
        // Measured, the best crossover is anywhere from 12 to 20; term by term costs degree²/4 products.
        let sum = if degree >= 20 || (degree >= 8 && precision.limbs() >= 512) {
            left.add_by_transform(&right, precision, meter)?
        } else {
            left.add_by_terms(&right, heavy, precision, meter)?
        };
        meter.advance(degree * (1 + sum.numerators.len()))?;
        Ok(sum)
    }

    fn add_by_terms(
        &self,
        other: &Self,
        heavy: bool,
        precision: Precision,
        meter: &Meter<'_>,
    ) -> Result<Self> {
        let (v, w) = (&self.denominator[..], &other.denominator[..]);
        // Adds f·(g + X^len(g)), or f times the leading term alone.
        let add_product = |sum: &mut [Ball], f: &[Ball], g: &[Ball], whole: bool| {
            for (i, a) in f.iter().enumerate() {
                sum[i + g.len()].accumulate(a, false, precision);
                for (j, b) in g.iter().enumerate().filter(|_| whole) {
                    meter.monitor.check()?;
                    sum[i + j].accumulate(&a.mul(b, precision), false, precision);
                }
            }
            Ok::<(), Error>(())
        };
        let combine = |f: &[Ball], g: &[Ball], whole: bool| {
            let mut sum = vec![Ball::small(0); v.len() + w.len()];
            add_product(&mut sum, f, w, true)?;
            add_product(&mut sum, g, v, whole).map(|()| sum)
        };
        Ok(Self {
            denominator: combine(v, w, false)?,
            numerators: parallel::try_map(heavy, self.numerators.len(), |k| {
                combine(&self.numerators[k], &other.numerators[k], true)
            })?,
        })
    }

    fn add_by_transform(
        mut self,
        other: &Self,
        precision: Precision,
        meter: &Meter<'_>,
    ) -> Result<Self> {
        let degree = self.denominator.len() + other.denominator.len();
        self.denominator.push(Ball::small(1));
        let monic = [
            self.denominator,
            [&other.denominator[..], &[Ball::small(1)]].concat(),
        ];
        let packing = Packing::new(
            [monic[0].len(), monic[1].len()],
            [precision.limbs(); 2],
            4,
            meter.monitor,
        );
        let [v_exponent, w_exponent] = [0, 1].map(|side| natural_exponent(&monic[side], precision));
        let (v, w) = parallel::join(
            degree * precision.limbs() >= 1 << 11,
            || Transformed::new(&monic[0], v_exponent, &packing),
            || Transformed::new(&monic[1], w_exponent, &packing),
        );
        let (v, w) = (v?, w?);
        drop(monic);
        let finish = |pairs: &[(&Transformed, &Transformed)]| {
            let mut sum = sum_of_products(pairs, &packing, precision)?;
            sum.truncate(degree);
            Ok(sum)
        };
        let numerators = parallel::try_map(true, self.numerators.len(), |k| {
            let (f, g) = (&self.numerators[k], &other.numerators[k]);
            let exponent = (natural_exponent(f, precision) + w_exponent)
                .max(natural_exponent(g, precision) + v_exponent);
            let f = Transformed::new(f, exponent - w_exponent, &packing)?;
            finish(&[
                (&f, &w),
                (&Transformed::new(g, exponent - v_exponent, &packing)?, &v),
            ])
        })?;
        Ok(Self {
            denominator: finish(&[(&v, &w)])?,
            numerators,
        })
    }
}

/// About how many bits the product of X − root needs: the logarithm of its largest value on the
/// unit circle, and what the tree loses. A heuristic, for choosing the precision.
pub(crate) fn product_bits(roots: &[Polar]) -> f64 {
    /// Up to here the plain bound ∏(1 + |root|) wastes less than sampling costs.
    const PLAIN_DEGREE: usize = 48;
    const SAMPLES: usize = 16;
    let degree = roots.len() as f64;
    if roots.len() <= PLAIN_DEGREE {
        return roots
            .iter()
            .map(|root| root.log2.max(0.0) + 1.0)
            .sum::<f64>()
            + libm::log2(degree);
    }
    let circle: [(f64, f64); SAMPLES] =
        core::array::from_fn(|k| Polar::root_of_unity(k as f64, SAMPLES as f64).parts(0.0));
    let mut logs = [0.0; SAMPLES];
    // Each factor is scaled to at most 2, so a batch neither overflows nor, in practice, underflows.
    for batch in roots.chunks(32) {
        let mut squares = [1.0; SAMPLES];
        let mut scale_sum = 0.0;
        for root in batch {
            let scale = root.log2.max(0.0);
            let ((x, y), shrink) = (root.parts(scale), libm::exp2(-scale));
            scale_sum += scale;
            for (square, (cosine, sine)) in squares.iter_mut().zip(circle) {
                *square *= (x - shrink * cosine) * (x - shrink * cosine)
                    + (y - shrink * sine) * (y - shrink * sine);
            }
        }
        for (log, square) in logs.iter_mut().zip(squares) {
            *log += scale_sum + libm::log2(square) / 2.0;
        }
    }
    logs.into_iter().fold(0.0, f64::max)
        + 2.0 * libm::sqrt(degree)
        + libm::log2(degree) * libm::log2(degree) / 2.0
}
