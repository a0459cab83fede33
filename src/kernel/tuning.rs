//! The sizes at which each back end changes its method. They never change a result.
//!
//! `cargo bench --bench crossovers -- FIELD` measures each field on every back end that the
//! processor has. `docs/performance.md` names the machine behind the values here.

/// A size that nothing reaches.
pub(crate) const NEVER: usize = u32::MAX as usize;

/// `lanes` rounds by adding and subtracting a large number, which x87's wider registers undo.
const IS_X87: bool = cfg!(all(target_arch = "x86", not(target_feature = "sse2")));

/// Each field is the size from which the later method wins.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    /// Limbs: three real products for a complex one, against four.
    pub three_products: usize,
    /// Limbs of a real and of a complex number: `direct` against `rows`.
    pub direct: [usize; 2],
    /// Limbs of a real and of a complex number: `fourier` against the quadratic methods.
    pub fourier: [usize; 2],
    /// Limbs of a series: one value at a time against `lanes`.
    pub series: usize,
    /// Limbs of a modulus: `rows` against Montgomery's interleaved product.
    pub wide_modulus: usize,
    /// Coefficients of the shorter polynomial over residues: a transform against sums of products.
    pub convolution: usize,
    /// Limbs of a modulus: `fourier` against `ntt`, where that exists.
    pub fourier_modulus: usize,
    /// Degree of a product of polynomials over balls: a transform against term by term.
    pub tree: usize,
    /// Limbs: a matrix of transformed balls against a product tree, for many numerators.
    pub matrix: usize,
}

const PLAIN_64: Tuning = Tuning {
    three_products: 8,
    direct: [NEVER; 2],
    fourier: [160, 100],
    series: 128,
    wide_modulus: 20,
    convolution: 36,
    fourier_modulus: 0,
    tree: 14,
    matrix: 24,
};

/// Measured in WebAssembly without vectors. It stands for every target that lacks a wide product.
const PLAIN_32: Tuning = Tuning {
    three_products: 6,
    direct: [8, 6],
    fourier: [64, 48],
    series: if IS_X87 { 0 } else { 128 },
    wide_modulus: NEVER,
    convolution: 12,
    fourier_modulus: 0,
    tree: 10,
    matrix: 12,
};

pub(super) const PORTABLE: Tuning = if usize::BITS < 64 { PLAIN_32 } else { PLAIN_64 };

pub(super) const AVX2: Tuning = Tuning {
    three_products: 8,
    direct: [NEVER; 2],
    fourier: [112, 72],
    series: 112,
    wide_modulus: 10,
    convolution: 36,
    fourier_modulus: 11,
    tree: 11,
    matrix: 20,
};

/// Not measured: IFMA is about three times as fast as `rows`, so it keeps three times the range.
pub(super) const IFMA: Tuning = Tuning {
    fourier: [256, 160],
    ..AVX2
};

/// Not measured: it has the vector width of `PLAIN_64`, and the transform of `AVX2` for residues.
pub(super) const NEON: Tuning = Tuning {
    fourier_modulus: AVX2.fourier_modulus,
    ..PLAIN_64
};

pub(super) const SIMD128: Tuning = Tuning { ..PLAIN_32 };

#[cfg(test)]
impl Tuning {
    /// Itself, and tunings that between them give every size to every method.
    pub(super) fn variants(self) -> [(&'static str, Self); 4] {
        let earliest = Self {
            three_products: NEVER,
            direct: [NEVER; 2],
            fourier: [NEVER; 2],
            series: if IS_X87 { 0 } else { NEVER },
            wide_modulus: NEVER,
            convolution: self.convolution,
            fourier_modulus: NEVER,
            tree: NEVER,
            matrix: NEVER,
        };
        let middle = Self {
            three_products: 0,
            series: 0,
            wide_modulus: 0,
            tree: 0,
            ..earliest
        };
        let latest = Self {
            fourier: [0; 2],
            convolution: 2,
            fourier_modulus: 0,
            matrix: 0,
            ..middle
        };
        let direct = Self {
            direct: [0; 2],
            ..earliest
        };
        [
            ("tuned", self),
            ("rows", middle),
            ("direct", direct),
            ("fourier", latest),
        ]
    }
}
