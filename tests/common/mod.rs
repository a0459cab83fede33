//! References that share no code with the crate: brute force over small fields, and stored data.
#![allow(dead_code, reason = "each test file uses a part")]

use cm_curves::field::FieldElement;
use cm_curves::{BigInt, BigUint, EllipticCurve, Method};

/// How far a sweep goes: `.ci/run` asks for the long ones.
pub fn sweep<T>(quick: T, long: T) -> T {
    match std::env::var_os("CM_CURVES_LONG_SWEEPS") {
        Some(_) => long,
        None => quick,
    }
}

pub const METHODS: [Method; 4] = [
    Method::Full,
    Method::Genus,
    Method::GenusConjugates,
    Method::Tower,
];

pub fn number(text: &str) -> BigUint {
    cm_curves::integer::parse_integer(text)
        .unwrap()
        .try_into()
        .unwrap()
}

pub fn is_discriminant(value: i64) -> bool {
    value < 0 && value.rem_euclid(4) < 2
}

pub fn discriminants_down_to(limit: i64) -> impl Iterator<Item = i64> {
    (limit..0).rev().filter(|&value| is_discriminant(value))
}

pub fn is_prime(n: i64) -> bool {
    n > 1 && (2..=n.isqrt()).all(|divisor| n % divisor != 0)
}

/// The prime of a prime power.
pub fn characteristic(q: i64) -> Option<i64> {
    let prime = (2..=q).find(|divisor| q % divisor == 0)?;
    (prime.pow(q.ilog(prime)) == q).then_some(prime)
}

/// Every ordinary trace over F_q with every discriminant that fits it.
pub fn traces_and_discriminants(q: i64) -> Vec<(i64, i64)> {
    let (prime, reach) = (characteristic(q).unwrap(), (4 * q).isqrt());
    let fitting = |trace: i64| {
        let gap = trace * trace - 4 * q;
        (1..=reach)
            .filter(move |v| gap % (v * v) == 0 && is_discriminant(gap / (v * v)))
            .map(move |v| (trace, gap / (v * v)))
    };
    (-reach..=reach)
        .filter(|trace| trace % prime != 0)
        .flat_map(fitting)
        .collect()
}

/// Nothing is the point at infinity.
pub type Point = Option<(usize, usize)>;

/// F_p[z]/(m), with an element as the number whose digits in base p are its coefficients.
pub struct SmallField {
    prime: usize,
    modulus: Vec<usize>,
    pub size: usize,
    tables: Option<[Vec<usize>; 2]>,
}

impl SmallField {
    pub fn of(curve: &EllipticCurve) -> Self {
        let small = |n: &BigUint| usize::try_from(n).unwrap();
        let field = curve.field();
        let modulus = field.modulus().iter().map(small).collect();
        let mut field = Self {
            prime: small(field.characteristic()),
            modulus,
            size: small(field.size()),
            tables: None,
        };
        if field.size > field.prime {
            let pairs = || (0..field.size).flat_map(|a| (0..field.size).map(move |b| (a, b)));
            field.tables = Some([
                pairs().map(|(a, b)| field.long_sum(a, b)).collect(),
                pairs().map(|(a, b)| field.long_product(a, b)).collect(),
            ]);
        }
        field
    }

    fn digits(&self, element: usize) -> Vec<usize> {
        (0..self.modulus.len() as u32 - 1)
            .map(|power| element / self.prime.pow(power) % self.prime)
            .collect()
    }

    fn number(&self, digits: impl DoubleEndedIterator<Item = usize>) -> usize {
        digits
            .rev()
            .fold(0, |high, digit| high * self.prime + digit % self.prime)
    }

    fn long_sum(&self, a: usize, b: usize) -> usize {
        self.number(
            self.digits(a)
                .into_iter()
                .zip(self.digits(b))
                .map(|(x, y)| x + y),
        )
    }

    fn long_product(&self, a: usize, b: usize) -> usize {
        self.digits(b).into_iter().rev().fold(0, |high, digit| {
            let overflow = self.prime - high * self.prime / self.size;
            let terms = self
                .digits(high * self.prime % self.size)
                .into_iter()
                .zip(self.digits(a))
                .zip(&self.modulus);
            self.number(terms.map(|((shifted, x), m)| shifted + digit * x + overflow * m))
        })
    }

    pub fn add(&self, a: usize, b: usize) -> usize {
        self.tables
            .as_ref()
            .map_or((a + b) % self.prime, |tables| tables[0][a * self.size + b])
    }

    pub fn mul(&self, a: usize, b: usize) -> usize {
        self.tables
            .as_ref()
            .map_or(a * b % self.prime, |tables| tables[1][a * self.size + b])
    }

    pub fn import(&self, element: &FieldElement) -> usize {
        self.number(
            element
                .coefficients()
                .iter()
                .map(|c| usize::try_from(c).unwrap()),
        )
    }

    pub fn evaluate(&self, coefficients: &[BigInt], x: usize) -> usize {
        let residue =
            |c: &BigInt| usize::try_from((c % self.prime + self.prime) % self.prime).unwrap();
        coefficients
            .iter()
            .rev()
            .fold(0, |high, c| self.add(self.mul(high, x), residue(c)))
    }

    pub fn neg(&self, a: usize) -> usize {
        self.mul(a, self.prime - 1)
    }

    pub fn div(&self, a: usize, b: usize) -> Option<usize> {
        (0..self.size).find(|&quotient| b != 0 && self.mul(quotient, b) == a)
    }

    /// The sum of two points of a curve with a₁ = a₃ = 0.
    pub fn sum(&self, curve: &EllipticCurve, first: Point, second: Point) -> Point {
        let (Some((x, y)), Some((u, v))) = (first, second) else {
            return first.or(second);
        };
        let [_, a2, _, a4, _] = curve.coefficients().each_ref().map(|c| self.import(c));
        let slope = if x == u {
            let linear = self.add(self.add(x, self.add(x, x)), self.add(a2, a2));
            self.div(self.add(self.mul(linear, x), a4), self.add(y, v))?
        } else {
            self.div(self.add(v, self.neg(y)), self.add(u, self.neg(x)))?
        };
        let third = self.add(
            self.mul(slope, slope),
            self.neg(self.add(a2, self.add(x, u))),
        );
        Some((
            third,
            self.neg(self.add(y, self.mul(slope, self.add(third, self.neg(x))))),
        ))
    }

    /// The affine points, by trying every pair.
    pub fn points(&self, curve: &EllipticCurve) -> Vec<(usize, usize)> {
        let [a1, a2, a3, a4, a6] = curve.coefficients().each_ref().map(|c| self.import(c));
        let above = |x: usize| {
            let (h, f) = (
                self.add(self.mul(a1, x), a3),
                [a2, a4, a6]
                    .iter()
                    .fold(1, |high, &c| self.add(self.mul(high, x), c)),
            );
            (0..self.size)
                .filter(move |&y| self.mul(y, self.add(y, h)) == f)
                .map(move |y| (x, y))
        };
        (0..self.size).flat_map(above).collect()
    }
}

/// The number of points of a curve over a small field.
pub fn count_points(curve: &EllipticCurve) -> i64 {
    SmallField::of(curve).points(curve).len() as i64 + 1
}

/// A row of `data/published-curves.tsv`, which names the source of each.
pub struct Published {
    pub name: &'static str,
    pub discriminant: i64,
    pub class_number: u64,
    pub prime: BigUint,
    pub order: BigUint,
    pub j: BigUint,
}

pub fn published() -> impl Iterator<Item = Published> {
    include_str!("../data/published-curves.tsv")
        .lines()
        .skip(1)
        .map(|line| {
            let columns: Vec<&str> = line.split('\t').collect();
            let [prime, order, j] = [3, 4, 5].map(|index| number(columns[index]));
            Published {
                name: columns[0],
                discriminant: columns[1].parse().unwrap(),
                class_number: columns[2].parse().unwrap(),
                prime,
                order,
                j,
            }
        })
}

pub fn named(name: &str) -> Published {
    published().find(|curve| curve.name == name).unwrap()
}

/// Whether the order kills a point of y² = x³ + ax + b over a large prime field, in affine
/// coordinates. The point is (xd, d²) on the twist by a square d = x³ + ax + b.
pub fn order_kills_a_point(curve: &EllipticCurve) -> bool {
    let p = curve.field().size();
    let (a, b) = (
        curve.a().as_integer().unwrap(),
        curve.b().as_integer().unwrap(),
    );
    let cubic = |x: u32| (x, (x.pow(3) + a * x + b) % p);
    let (x, d) = (5..)
        .map(cubic)
        .find(|(_, d)| d.modpow(&(p >> 1), p) == 1u32.into())
        .unwrap();
    let (start, a) = ((x * &d % p, &d * &d % p), a * &d * &d % p);
    type Point = Option<(BigUint, BigUint)>;
    let add = |first: &Point, second: &Point| -> Point {
        let (Some((x, y)), Some((u, v))) = (first, second) else {
            return first.clone().or(second.clone());
        };
        let (rise, run) = if x == u {
            (3u32 * x * x + &a, y + v)
        } else {
            (v + p - y, u + p - x)
        };
        let slope = rise * run.modinv(p)? % p;
        let third = (&slope * &slope + 2u32 * p - x - u) % p;
        Some((third.clone(), (slope * (x + p - third) + p - y) % p))
    };
    let multiple = (0..curve.order().bits()).rev().fold(None, |sum, bit| {
        add(
            &add(&sum, &sum),
            &curve.order().bit(bit).then(|| start.clone()),
        )
    });
    multiple.is_none()
}
