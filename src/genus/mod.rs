//! The genus field K_G = Q(√q₁*, …, √q_t*) of a discriminant, and its algebraic integers.
//!
//! **Basis.** For odd qᵢ* let αᵢ, α̃ᵢ = (1 ± √qᵢ*)/2, and for the even one let αᵢ = √qᵢ*/2. The
//! integral basis has one product for each s < 2ᵗ: bit i of s picks αᵢ (0) or α̃ᵢ (1) for an odd
//! qᵢ*, and 1 (0) or αᵢ (1) for the even one. Bit i stands for the paper's index i + 1, here and
//! in the indices μ of β and β* and the masks of automorphisms.
//!
//! **Embedding.** √q is positive for q > 0 and i·√|q| for q < 0; √d is the product of them all.
//!
//! ```
//! use cm_curves::genus::GenusField;
//!
//! let field = GenusField::new(-15)?;
//! assert_eq!(field.prime_discriminants(), [5, -3]);
//! let beta = field.beta(0)?;
//! assert_eq!(beta.to_string(), "(1 + sqrt(5))/2");
//! assert_eq!(beta.mul(&beta.conjugate(0b01))?, field.integer(-1));
//! # Ok::<(), cm_curves::Error>(())
//! ```

pub(crate) mod bases;
mod display;
mod element;
mod field;
mod reduction;

pub use element::GenusInteger;
pub(crate) use field::Embedding;
pub use field::GenusField;
