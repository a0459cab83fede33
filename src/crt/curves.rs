//! A curve over F_p with the trace ±t and the ring O_D: random trials, sixteen at a time, and then
//! the way to the right level of each volcano.

use super::polynomial::{Power, masks, program};
use super::primes::Prime;
use crate::controls::Controls;
use crate::curve::frobenius::fits_special_j;
use crate::field::Field;
use crate::forms::Discriminant;
use crate::integer::random::Random;
use crate::integer::word;
use crate::isogeny::Graph;
use crate::kernel::residues::{Arithmetic, Block, LANES, Program, Residues};
use crate::prelude::*;

/// Levels are set at the primes up to here. At a larger prime ℓ of the conductor, one curve in ℓ is
/// too high, and shows it by having too few conjugates.
pub(super) const LEVELLED: u64 = 13;
/// A search gives up after this many times the expected trials, which it does once in e¹⁰⁰⁰.
const PATIENCE: f64 = 1000.0;

/// A product of polynomials in the parameter r, each from its constant term up.
type Product = &'static [&'static [i64]];

/// Curves y² + a₁xy + a₃y = x³ + a₂x² on which (0, 0) has a given order: Tate's normal form, scaled
/// to clear the denominators, with a₃ = a₂·u.
pub(super) struct Family {
    pub torsion: i64,
    /// How many times more often it has an order that `torsion` divides: half the points of that
    /// order, and as an estimate half as much again where there may be several even subgroups.
    pub gain: u32,
    /// a₁, a₂ and u. The first family has none, and stands for all curves.
    coefficients: Option<[Product; 3]>,
}

const fn family(torsion: i64, gain: u32, a1: Product, a2: Product, u: Product) -> Family {
    Family {
        torsion,
        gain,
        coefficients: Some([a1, a2, u]),
    }
}

pub(super) const FAMILIES: [Family; 7] = [
    Family {
        torsion: 1,
        gain: 1,
        coefficients: None,
    },
    family(5, 2, &[&[1, -1]], &[&[0, -1]], &[]),
    family(7, 3, &[&[1, 1, -1]], &[&[0, 0, 1, -1]], &[]),
    family(
        8,
        3,
        &[&[-1, 4, -2]],
        &[&[0, 0, -1], &[1, -3, 2]],
        &[&[0, 1]],
    ),
    family(9, 3, &[&[1, 0, 1, -1]], &[&[0, 0, 1, -1], &[1, -1, 1]], &[]),
    family(
        10,
        3,
        &[&[-1, 2, 2, -2]],
        &[&[0, 0, 0, -1], &[1, -3, 2]],
        &[&[-1, 3, -1]],
    ),
    family(
        12,
        4,
        &[&[-1, 2, 2, -8, 6]],
        &[&[1, -3, 3], &[0, 1, -2], &[1, -2, 2], &[1, -2, 1]],
        &[&[-1, 3, -3, 1]],
    ),
];

/// N = p + 1 − t, with the prime powers in it at which every such curve is cyclic.
pub(super) struct Order {
    prime: u64,
    value: u64,
    cyclic: Vec<(u64, u32)>,
}

impl Order {
    pub fn new(prime: &Prime, discriminant: &Discriminant) -> Self {
        let value = ((prime.value + 1) as i64 - prime.trace) as u64;
        let mut cyclic = word::factor(value);
        cyclic.retain(|&(factor, _)| {
            !prime.index.is_multiple_of(factor) && !discriminant.conductor().is_multiple_of(factor)
        });
        Self {
            prime: prime.value,
            value,
            cyclic,
        }
    }

    /// Whether a divisor of a curve's order has no other multiple in the Hasse interval.
    fn is_decisive(&self, divisor: u64) -> bool {
        divisor > 4 * (self.prime.isqrt() + 1)
    }

    pub fn can_be_proved(&self) -> bool {
        self.is_decisive(
            self.cyclic
                .iter()
                .map(|&(prime, exponent)| prime.pow(exponent))
                .product(),
        )
    }
}

/// X and Z of a positive multiple of a point, by Montgomery's ladder. The sixteen curves
/// y² = x³ + ax + b each come with an x that lies on the curve or on its twist.
struct Multiple<'a> {
    curves: &'a [Block; 3],
    scalar: u64,
    small: &'a [Block],
}

program!(Multiple<'_>, [Block; 2], |this, ring| {
    let ([a, b, x], small) = (this.curves, |value: i64| &this.small[(value + 8) as usize]);
    let (two, four, minus_x) = (small(2), small(4), ring.neg(x));
    let (minus_a, a4, b4, minus_b8) = (
        ring.neg(a),
        ring.mul(a, four),
        ring.mul(b, four),
        ring.mul(b, small(-8)),
    );
    let a2 = ring.mul(a, two);
    // From ∞ and the point, whose difference stays the point (Brier and Joye).
    let mut pair = [[*ring.one(), Block::default()], [*x, *ring.one()]];
    for position in (0..=this.scalar.ilog2()).rev() {
        let bit = (this.scalar >> position & 1) as usize;
        if position >= this.scalar.trailing_zeros() {
            let [[x1, z1], [x2, z2]] = &pair;
            let (xx, zz) = (ring.mul(x1, x2), ring.mul(z1, z2));
            let (sum, gap) = (
                ring.dot([(x1, z2), (x2, z1)]),
                ring.dot([(x1, z2), (&ring.neg(x2), z1)]),
            );
            let (line, constant) = (ring.dot([(two, &xx), (&a2, &zz)]), ring.mul(&b4, &zz));
            let z = ring.mul(&gap, &gap);
            pair[1 - bit] = [
                ring.dot([(&sum, &line), (&constant, &zz), (&minus_x, &z)]),
                z,
            ];
        }
        let [x, z] = &pair[bit];
        let (xx, zz, xz) = (ring.mul(x, x), ring.mul(z, z), ring.mul(x, z));
        let (difference, sum) = (
            ring.dot_from(&xx, [(&minus_a, &zz)]),
            ring.dot([(four, &xx), (&a4, &zz)]),
        );
        let (lower, upper) = (ring.mul(&b4, &zz), ring.mul(&minus_b8, &zz));
        pair[bit] = [
            ring.dot([(&difference, &difference), (&xz, &upper)]),
            ring.dot([(&xz, &sum), (&lower, &zz)]),
        ];
    }
    pair[0]
});

/// a, b and the discriminant, up to a twelfth power, of the curves of a family at a parameter.
struct Members<'a> {
    family: &'a Family,
    parameter: Block,
    small: &'a [Block],
}

program!(Members<'_>, [Block; 3], |this, ring| {
    let (r, small) = (&this.parameter, |value: i64| {
        &this.small[(value + 8) as usize]
    });
    let [a, b] = match this.family.coefficients {
        None => [ring.mul(r, small(3)), ring.mul(r, small(2))],
        Some(coefficients) => {
            let mut products = [*ring.one(); 3];
            for (product, factors) in products.iter_mut().zip(coefficients) {
                for factor in factors {
                    let mut value = Block::default();
                    for &term in factor.iter().rev() {
                        value = ring.dot_from(small(term), [(&value, r)]);
                    }
                    *product = ring.mul(product, &value);
                }
            }
            // With s = a₁² + 4a₂: a = −3(s² − 24·a₁a₃), and b = 2(s³ − 36·s·a₁a₃ + 216·a₃²).
            let [a1, a2, u] = &products;
            let (a3, s) = (
                ring.mul(&ring.mul(a2, u), small(6)),
                ring.dot([(a1, a1), (a2, small(4))]),
            );
            let (mixed, square) = (ring.mul(&ring.mul(a1, &a3), small(-2)), ring.mul(&s, &s));
            let inner = ring.dot([(&square, small(2)), (&mixed, small(6))]);
            let twelve = ring.mul(&ring.mul(&a3, small(6)), small(2));
            [
                ring.dot([(&square, small(-3)), (&mixed, small(-6))]),
                ring.dot([(&inner, &s), (&twelve, &a3)]),
            ]
        }
    };
    // −16·(4a³ + 27b²).
    let (a2, b3) = (ring.mul(&a, small(2)), ring.mul(&b, small(3)));
    let sum = ring.dot([(&ring.mul(&a2, &a2), &a), (&ring.mul(&b3, small(3)), &b3)]);
    [a, b, ring.mul(&ring.mul(&sum, small(-8)), small(2))]
});

/// An exponent that takes the discriminant Δ of every curve with this trace to a known ±1, and the
/// share of all curves that pass this test. Δ is a square just when Frobenius permutes the points of
/// order 2 evenly, and for p ≡ 1 (mod 3) a cube where 3 | t. Twists change Δ by sixth powers.
pub(super) fn character(
    prime: u64,
    trace: u64,
    index: u64,
    discriminant: &Discriminant,
) -> Option<(u64, i64, f64)> {
    // With a volcano at 2 both kinds occur.
    let is_level = index * discriminant.conductor() % 2 == 1;
    let is_cube = prime % 3 == 1 && trace.is_multiple_of(3);
    let order = (1 + u64::from(is_level)) * if is_cube { 3 } else { 1 };
    let sign = if is_level && trace.is_multiple_of(2) {
        -1
    } else {
        1
    };
    (order > 1).then(|| ((prime - 1) / order, sign, 1.0 / order as f64))
}

pub(super) struct Finder<'a> {
    prime: &'a Prime,
    discriminant: &'a Discriminant,
    residues: Residues,
    /// The integers from −8 to 8.
    small: Vec<Block>,
    random: Random,
    /// The exponent of the test of the discriminant, and its negated value.
    character: Option<(Vec<u32>, Block)>,
    /// Curves that have passed it.
    waiting: Vec<[u64; 2]>,
}

impl<'a> Finder<'a> {
    pub fn new(prime: &'a Prime, discriminant: &'a Discriminant) -> Self {
        let residues = Residues::new([prime.value; LANES]);
        Self {
            prime,
            discriminant,
            small: (-8..=8).map(|value| residues.integer(value)).collect(),
            character: character(
                prime.value,
                prime.trace.unsigned_abs(),
                prime.index,
                discriminant,
            )
            .map(|(exponent, sign, _)| (masks([exponent; LANES]), residues.integer(-sign))),
            waiting: Vec::new(),
            residues,
            random: Random::new(prime.value),
        }
    }

    /// The j of another curve at each call. Its ring is O_D but for large primes of the conductor.
    pub fn next(&mut self, field: &Field, controls: &Controls) -> Result<u64> {
        match self.discriminant.value() {
            -3 => return Ok(0),
            -4 => return Ok(1728),
            _ => {}
        }
        let order = Order::new(self.prime, self.discriminant);
        for _ in 0..(PATIENCE * (self.prime.trials / LANES as f64 + 1.0)) as u64 {
            controls.check()?;
            let [a, b] = self.curves();
            let (ring, curves) = (
                &self.residues,
                [a, b, Self::draw(&self.residues, &mut self.random)],
            );
            // [p + 1]P = ±[t]P holds on the curve and on its twist alike.
            let [[x1, z1], [x2, z2]] = [self.prime.value + 1, self.prime.trace.unsigned_abs()]
                .map(|n| self.multiple(&curves, n));
            let passed = ring.zeros(&ring.dot([(&x1, &z2), (&ring.neg(&x2), &z1)]));
            for lane in (0..LANES).filter(|lane| passed >> lane & 1 == 1) {
                let curve = [a, b].map(|block| Block([block.0[lane]; LANES]));
                if let Some(j) = self.proved(curve, &order)
                    && let Some(j) = self.levelled(j, field)?
                {
                    return Ok(j);
                }
            }
        }
        Err(Error::internal("no curve has a trace that must occur"))
    }

    fn multiple(&self, curves: &[Block; 3], scalar: u64) -> [Block; 2] {
        self.residues.run(Multiple {
            curves,
            scalar,
            small: &self.small,
        })
    }

    fn draw(residues: &Residues, random: &mut Random) -> Block {
        residues.encode(
            residues
                .primes
                .map(|prime| ((u128::from(random.word()) * u128::from(prime)) >> 64) as u64),
        )
    }

    /// a and b of sixteen random curves of the family, whose discriminants have the right character.
    fn curves(&mut self) -> [Block; 2] {
        let (ring, family, small) = (
            &self.residues,
            &FAMILIES[self.prime.family],
            &self.small[..],
        );
        // That all of a family fail is as unlikely as that the search does.
        for _ in 0..PATIENCE as usize {
            if self.waiting.len() >= LANES {
                break;
            }
            let parameter = Self::draw(ring, &mut self.random);
            let [a, b, discriminant] = ring.run(Members {
                family,
                parameter,
                small,
            });
            let passed = self
                .character
                .as_ref()
                .map_or(u32::MAX, |(exponent, negated)| {
                    ring.zeros(&ring.dot_from(
                        negated,
                        [(&ring.run(Power(discriminant, exponent)), &ring.one)],
                    ))
                });
            let lanes = (0..LANES).filter(|lane| passed >> lane & 1 == 1);
            self.waiting
                .extend(lanes.map(|lane| [a.0[lane], b.0[lane]]));
        }
        let chosen: [[u64; 2]; LANES] =
            core::array::from_fn(|_| self.waiting.pop().unwrap_or_default());
        [0, 1].map(|part| Block(chosen.map(|curve| curve[part])))
    }

    /// The j of a curve, if a point of it or of its twist has an order that proves the trace.
    fn proved(&mut self, [a, b]: [Block; 2], order: &Order) -> Option<u64> {
        let (ring, curves) = (
            &self.residues,
            [a, b, Self::draw(&self.residues, &mut self.random)],
        );
        let [x, z] = self.multiple(&curves, order.value);
        let killed = ring.zeros(&z) & !ring.zeros(&x);
        let mut divisors = [1; LANES];
        for &(prime, exponent) in order.cyclic.iter().filter(|_| killed != 0) {
            let finite = killed & !ring.zeros(&self.multiple(&curves, order.value / prime)[1]);
            (0..LANES)
                .filter(|lane| finite >> lane & 1 == 1)
                .for_each(|lane| divisors[lane] *= prime.pow(exponent));
        }
        let (prime, [a, b]) = (self.prime.value, [a, b].map(|block| ring.decode(&block)[0]));
        let product = |factors: &[u64]| {
            factors
                .iter()
                .fold(1, |all, &x| word::multiply_mod(all, x, prime))
        };
        let singularity = (product(&[4, a, a, a]) + product(&[27, b, b])) % prime;
        (singularity != 0 && divisors.iter().any(|&divisor| order.is_decisive(divisor)))
            .then(|| product(&[6912, a, a, a, word::inverse_mod(singularity, prime)]))
    }

    /// An isogenous curve at the level of O_D in each volcano that is within reach.
    fn levelled(&self, j: u64, field: &Field) -> Result<Option<u64>> {
        let (mut j, conductor) = (field.integer(j), self.discriminant.conductor());
        for prime in word::primes_below(LEVELLED as usize + 1) {
            let height = (1..)
                .take_while(|&power| self.prime.index.is_multiple_of(prime.pow(power)))
                .count() as u32;
            if height > 0 || conductor % prime == 0 {
                let Some(moved) = Graph::new(field, prime)?.at_height(j, height)? else {
                    return Ok(None);
                };
                j = moved;
            }
        }
        Ok(fits_special_j(field, &j, self.discriminant.value())
            .then(|| super::walk::to_word(field, &j)))
    }
}
