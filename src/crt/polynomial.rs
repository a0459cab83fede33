//! Polynomials in lanes, constant term first. All lanes take the same steps, so a lane whose degrees
//! fall out of step ends in zero, and its caller turns to `Field`.

use crate::integer::word;
use crate::invariant::transformation::Terms;
use crate::kernel::residues::{Arithmetic, Block, LANES, Program, Residues};
use crate::prelude::*;

/// Makes a type a [`Program`] with this body.
macro_rules! program {
    ($type:ty, $output:ty, |$this:ident, $ring:ident| $body:expr) => {
        impl Program for $type {
            type Output = $output;

            #[inline(always)]
            fn run(self, $ring: impl Arithmetic) -> $output {
                let $this = self;
                $body
            }
        }
    };
}
pub(super) use program;

/// `chosen` in the lanes of the mask, and `other` elsewhere.
#[inline(always)]
pub(super) fn select(mask: u32, chosen: &Block, other: &Block) -> Block {
    let mut block = *other;
    for (lane, own) in block.0.iter_mut().enumerate() {
        *own ^= (*own ^ chosen.0[lane]) & u64::from(mask >> lane & 1).wrapping_neg();
    }
    block
}

/// The lanes whose exponent has a bit, from the top bit down.
pub(super) fn masks(exponents: [u64; LANES]) -> Vec<u32> {
    let mask = |bit: u32| {
        (0..LANES).fold(0, |mask, lane| mask | (exponents[lane] >> bit & 1) << lane) as u32
    };
    (0..=exponents.iter().fold(1, |all, e| all | e).ilog2())
        .rev()
        .map(mask)
        .collect()
}

/// A base, and the [`masks`] of its exponents.
pub(super) struct Power<'a>(pub Block, pub &'a [u32]);

program!(Power<'_>, Block, |this, ring| {
    let (mut power, mut square) = (*ring.one(), this.0);
    // From the lowest bit up, so that the two products of a step do not wait for each other.
    for &mask in this.1.iter().rev() {
        if mask != 0 {
            power = select(mask, &ring.mul(&power, &square), &power);
        }
        square = ring.mul(&square, &square);
    }
    power
});

impl Residues {
    pub(super) fn integer(&self, value: i64) -> Block {
        self.encode(
            self.primes
                .map(|prime| value.rem_euclid(prime as i64) as u64),
        )
    }

    pub(super) fn big_integer(&self, value: &BigInt) -> Block {
        match value.to_i64() {
            Some(small) => self.integer(small),
            None => self.encode(self.primes.map(|prime| word::residue(value, prime))),
        }
    }

    /// The [`masks`] for an inverse by Fermat's theorem, which leaves zero alone.
    pub(super) fn inversion(&self) -> Vec<u32> {
        masks(self.primes.map(|prime| prime - 2))
    }

    pub(super) fn invert(&self, a: &Block) -> Block {
        self.run(Power(*a, &self.inversion()))
    }
}

#[inline(always)]
pub(super) fn coefficient(ring: impl Arithmetic, a: &[Block], b: &[Block], power: usize) -> Block {
    let (first, end) = ((power + 1).saturating_sub(b.len()), a.len().min(power + 1));
    ring.dot(a[first..end].iter().zip(b[..=power - first].iter().rev()))
}

/// Divides by a monic polynomial, which is given without its leading 1, in place. The remainder
/// is left below its degree, and the negated quotient from there on.
#[inline(always)]
pub(super) fn divide(ring: impl Arithmetic, dividend: &mut [Block], divisor: &[Block]) {
    let (degree, length) = (divisor.len(), dividend.len());
    for power in (0..length).rev() {
        // The terms of the quotient that reach this power, the latest last.
        let (first, end) = ((power + 1).max(degree), length.min(power + degree + 1));
        let known = dividend[first.min(end)..end].iter().zip(
            divisor[..(power + degree + 1).saturating_sub(first).min(degree)]
                .iter()
                .rev(),
        );
        let rest = ring.dot_from(&dividend[power], known.rev());
        dividend[power] = if power >= degree {
            ring.neg(&rest)
        } else {
            rest
        };
    }
}

/// Euclid's step without an inversion, on an `a` that is one term longer than `b`. It leaves them
/// so, and one term shorter.
#[inline(always)]
pub(super) fn euclid_step(ring: impl Arithmetic, a: &mut Vec<Block>, b: &mut Vec<Block>) {
    let last = b.len() - 1;
    let (lead, top) = (&b[last], ring.neg(&a[last + 1]));
    let (scale, high) = (ring.mul(lead, lead), ring.mul(&top, lead));
    let low = ring.neg(&ring.dot([(&a[last], lead), (&top, &b[last - 1])]));
    a.truncate(last);
    // The top terms first, as the next step waits for those.
    for power in (1..last).rev() {
        a[power] = ring.dot([
            (&scale, &a[power]),
            (&high, &b[power - 1]),
            (&low, &b[power]),
        ]);
    }
    a[0] = ring.dot([(&scale, &a[0]), (&low, &b[0])]);
    core::mem::swap(a, b);
}

/// A polynomial with `count` + 1 terms that vanishes at the roots in F_p of a monic one of a higher
/// degree. Where its top term is not zero, it has them all.
pub(super) struct RootPart<'a> {
    pub polynomial: &'a [Block],
    pub count: usize,
    pub residues: &'a Residues,
}

program!(RootPart<'_>, Vec<Block>, |this, ring| {
    let degree = this.polynomial.len() - 1;
    let (mut power, mut square) = (
        vec![Block::default(); degree],
        vec![Block::default(); 2 * degree],
    );
    power[0] = *ring.one();
    for mask in masks(this.residues.primes) {
        let mut below = Block::default();
        for (index, term) in square.iter_mut().enumerate().take(2 * degree - 1) {
            let own = coefficient(ring, &power, &power, index);
            (*term, below) = (select(mask, &below, &own), own);
        }
        square[2 * degree - 1] = select(mask, &below, &Block::default());
        divide(ring, &mut square, &this.polynomial[..degree]);
        power.copy_from_slice(&square[..degree]);
    }
    this.residues.add_row(&mut power[1..], &[*ring.one()], true);
    let mut other = this.polynomial.to_vec();
    while power.len() > this.count + 1 {
        euclid_step(ring, &mut other, &mut power);
    }
    power
});

/// A polynomial in X and Y that is monic in X.
pub(super) struct Bivariate {
    /// For each power of X below the leading one, its powers of Y and their coefficients.
    rows: Vec<Vec<(usize, Block)>>,
    degree_in_y: usize,
}

impl Bivariate {
    /// The top power of X has a constant coefficient, which is a unit.
    pub fn new(terms: &Terms, residues: &Residues) -> Self {
        let mut rows = vec![Vec::new(); terms.iter().map(|term| term.0 + 1).max().unwrap_or(1)];
        for (x, y, coefficient) in terms.iter().filter(|term| !term.2.is_zero()) {
            rows[*x].push((*y, residues.big_integer(coefficient)));
        }
        let scale = residues.invert(&rows.pop().unwrap_or_default()[0].1);
        rows.iter_mut()
            .flatten()
            .for_each(|(_, c)| *c = residues.mul(c, &scale));
        Self {
            rows,
            degree_in_y: terms.iter().map(|term| term.1).max().unwrap_or(0).max(1),
        }
    }

    /// Writes the polynomial in X at this Y, with its leading 1.
    #[inline(always)]
    pub fn at(
        &self,
        ring: impl Arithmetic,
        y: &Block,
        powers: &mut Vec<Block>,
        polynomial: &mut Vec<Block>,
    ) {
        powers.resize(powers.len().max(self.degree_in_y + 1), *ring.one());
        powers[1] = *y;
        for exponent in 2..=self.degree_in_y {
            powers[exponent] = ring.mul(&powers[exponent / 2], &powers[exponent.div_ceil(2)]);
        }
        polynomial.clear();
        for row in &self.rows {
            polynomial.push(match &row[..] {
                [(power, c)] => ring.mul(c, &powers[*power]),
                _ => ring.dot(row.iter().map(|(power, c)| (c, &powers[*power]))),
            });
        }
        polynomial.push(*ring.one());
    }
}
