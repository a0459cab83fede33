//! The choices of class invariant and method, and their names.

use crate::prelude::*;
use core::fmt;
use core::str::FromStr;

/// The modular function whose class polynomial is computed. One with smaller values is faster;
/// the curves are the same.
///
/// It prints and parses as on the command line.
///
/// ```
/// use cm_curves::Invariant;
///
/// assert_eq!("double-eta:3,13".parse(), Ok(Invariant::DoubleEtaPrimes(3, 13)));
/// assert!(!Invariant::usable(-15)?.contains(&Invariant::Gamma2));
/// # Ok::<(), cm_curves::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Invariant {
    /// Whichever the cost model expects to be fastest.
    #[default]
    Auto,
    /// Klein's j, which gives the Hilbert class polynomial. For every D.
    J,
    /// The cube root γ₂ of j: a third of the height. For D prime to 3.
    Gamma2,
    /// A power of one of Weber's functions: up to 72 times less height. For every D. For odd D it
    /// is taken on the classes of 4D, which are 3h for D ≡ 5 (mod 8).
    Weber,
    /// The sum of 1/f over the three classes of 4D above a class of D (of 2/f³ where 3 divides D):
    /// degree h, and 48 (or 16) times less height. For D ≡ 5 (mod 8) other than −3.
    WeberTrace,
    /// The double eta quotient of least height among those that apply and whose modular polynomial
    /// has a degree in j of at most 12 or |D|^¼/2; failing those, of the least such degree.
    DoubleEta,
    /// The double eta quotient of these primes, which may be equal. Neither may be inert. Two
    /// different ones must not divide the conductor; a repeated one must split or divide it.
    DoubleEtaPrimes(u32, u32),
}

/// How the values of the invariant become exact data.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// [`Tower`](Self::Tower) where the class group gives it more than one step, else
    /// [`Full`](Self::Full); and [`GenusConjugates`](Self::GenusConjugates) where many genera and
    /// large values make that faster still.
    #[default]
    Auto,
    /// The whole class polynomial.
    Full,
    /// The paper's method: the divisor over the genus field, from the principal genus alone, at
    /// about as many times the precision as there are genera.
    Genus,
    /// The same divisor from all genera, at low precision.
    GenusConjugates,
    /// A tower of polynomials whose degrees are the prime factors of h. Where a denominator
    /// vanishes in the field, two steps are merged into one.
    Tower,
}

const INVARIANTS: [(&str, Invariant); 6] = [
    ("auto", Invariant::Auto),
    ("j", Invariant::J),
    ("gamma2", Invariant::Gamma2),
    ("weber", Invariant::Weber),
    ("weber-trace", Invariant::WeberTrace),
    ("double-eta", Invariant::DoubleEta),
];

const METHODS: [(&str, Method); 5] = [
    ("auto", Method::Auto),
    ("full", Method::Full),
    ("genus", Method::Genus),
    ("genus-conjugates", Method::GenusConjugates),
    ("tower", Method::Tower),
];

fn name_of<T: PartialEq>(table: &[(&'static str, T)], value: &T) -> &'static str {
    table
        .iter()
        .find(|(_, entry)| entry == value)
        .map_or("", |(name, _)| name)
}

fn look_up<T: Copy>(table: &[(&str, T)], text: &str, subject: &str) -> Result<T> {
    let found = table
        .iter()
        .find(|(name, _)| name.eq_ignore_ascii_case(text.trim()));
    found.map(|&(_, value)| value).ok_or_else(|| {
        let names: Vec<&str> = table.iter().map(|(name, _)| *name).collect();
        Error::parse(
            format!("the {subject} \"{}\"", crate::error::abridge(text)),
            format!("expected one of {}", names.join(", ")),
        )
    })
}

impl fmt::Display for Invariant {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::DoubleEtaPrimes(p1, p2) => formatter.pad(&format!("double-eta:{p1},{p2}")),
            _ => formatter.pad(name_of(&INVARIANTS, self)),
        }
    }
}

impl FromStr for Invariant {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let Some((name, primes)) = text.split_once(':') else {
            return look_up(&INVARIANTS, text, "invariant");
        };
        let primes = primes
            .split_once(',')
            .and_then(|(a, b)| a.trim().parse().ok().zip(b.trim().parse().ok()));
        match (look_up(&INVARIANTS, name, "invariant")?, primes) {
            (Self::DoubleEta, Some((p1, p2))) => Ok(Self::DoubleEtaPrimes(p1, p2)),
            _ => Err(Error::parse(
                "the invariant",
                "primes are given as in double-eta:3,13",
            )),
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(name_of(&METHODS, self))
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        look_up(&METHODS, text, "method")
    }
}
