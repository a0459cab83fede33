//! What work in a field takes, for the layers that plan it.

use super::Element;
use crate::kernel::modular::spectrum_bytes;

/// About how many products of the field one x^q modulo a polynomial takes, with a term of a sum at
/// half a product. The count for transforms is fitted to the stage `roots` at degree 653, in
/// `cargo bench --bench report -- stages`.
pub(crate) fn root_products(degree: usize, bits: u64) -> f64 {
    let degree = degree as f64;
    bits as f64 * degree * (0.75 * degree + 1.0).min(5.0 + 2.5 * libm::log2(degree))
}

/// The bytes of an element in a list, given those of its limbs.
pub(crate) fn held_bytes(limbs: u64) -> u64 {
    let inline = 8 * Element::new().inline_size() as u64;
    size_of::<Element>() as u64 + if limbs > inline { limbs } else { 0 }
}

/// The bytes of an element in a transform, given the bits of p and the degree.
pub(crate) fn transformed_bytes(bits: u64, degree: u64) -> u64 {
    if bits == 1 {
        // Characteristic 2 has no transform; Karatsuba's method takes about as much room.
        return degree;
    }
    spectrum_bytes(bits) * (2 * degree - 1)
}
