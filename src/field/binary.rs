//! F₂\[z\]/(m) on packed words.

use super::Element;
use crate::kernel::carryless::{add_schoolbook, xor};
use crate::kernel::limbs::bits_at;
use crate::kernel::montgomery::{copy, zeros};
use crate::prelude::*;
use smallvec::{SmallVec, smallvec};

pub(super) struct Binary {
    degree: usize,
    /// m without its leading term, in as few words as hold it.
    tail: Vec<u64>,
    /// How many bits one step of the reduction clears: the gap below the leading term, or a word.
    stride: usize,
    /// Bit k is the trace of z^k.
    traces: Vec<u64>,
}

fn bit_length(words: &[u64]) -> usize {
    words
        .iter()
        .rposition(|&word| word != 0)
        .map_or(0, |top| 64 * top + words[top].ilog2() as usize + 1)
}

/// Adds source·z^shift, as far as `target` reaches.
fn add_shifted(target: &mut [u64], source: &[u64], shift: usize) {
    let mut carried = 0;
    for (word, &next) in target[shift / 64..]
        .iter_mut()
        .zip(source.iter().chain([&0]))
    {
        let wide = u128::from(next) << (shift % 64);
        *word ^= wide as u64 | carried;
        carried = (wide >> 64) as u64;
    }
}

impl Binary {
    pub fn new(modulus: &[BigUint]) -> Self {
        let degree = modulus.len() - 1;
        let exponents: Vec<usize> = (0..degree).filter(|&k| modulus[k].is_odd()).collect();
        let highest = exponents.last().copied().unwrap_or(0);
        let mut tail = vec![0; highest / 64 + 1];
        exponents
            .iter()
            .for_each(|&k| tail[k / 64] |= 1 << (k % 64));
        // Newton's identities give the power sums of the roots.
        let mut traces = vec![0u64; degree.div_ceil(64)];
        for k in 0..degree {
            let steps = exponents
                .iter()
                .rev()
                .map(|&exponent| degree - exponent)
                .take_while(|&step| step <= k);
            let sum = steps.fold(0, |sum, step| {
                sum ^ if step == k {
                    k as u64
                } else {
                    bits_at(&traces, k - step)
                }
            });
            traces[k / 64] |= (if k == 0 { degree as u64 } else { sum } & 1) << (k % 64);
        }
        Self {
            degree,
            tail,
            stride: (degree - highest).min(64),
            traces,
        }
    }

    pub fn width(&self) -> usize {
        self.traces.len()
    }

    pub fn mul(&self, a: &[u64], b: &[u64]) -> Element {
        let mut wide: SmallVec<[u64; 16]> = smallvec![0; 2 * self.width()];
        if core::ptr::eq(a, b) {
            // Squaring is linear.
            wide.chunks_mut(2)
                .zip(a.chunks(1))
                .for_each(|(square, word)| add_schoolbook(square, word, word));
        } else {
            add_schoolbook(&mut wide, a, b);
        }
        self.reduce(&mut wide)
    }

    /// Reduces a product of two elements.
    pub fn reduce(&self, wide: &mut [u64]) -> Element {
        let mut folded: SmallVec<[u64; 4]> = smallvec![0; self.tail.len() + 1];
        let mut top = 2 * self.degree - 1;
        while top > self.degree {
            top = top.saturating_sub(self.stride).max(self.degree);
            // The bits above have been cleared already.
            let excess = [bits_at(wide, top)];
            add_shifted(wide, &excess, top);
            folded.fill(0);
            add_schoolbook(&mut folded, &self.tail, &excess);
            add_shifted(wide, &folded, top - self.degree);
        }
        copy(&wide[..self.width()])
    }

    /// Euclid's algorithm, one bit at a time.
    pub fn invert(&self, a: &[u64]) -> Option<Element> {
        let words = self.width() + 1;
        let [mut remainder, mut other, mut cofactor, mut other_cofactor] =
            [(); 4].map(|()| zeros(words));
        xor(&mut remainder, a);
        xor(&mut other, &self.tail);
        add_shifted(&mut other, &[1], self.degree);
        cofactor[0] = 1;
        loop {
            let (length, other_length) = (bit_length(&remainder), bit_length(&other));
            if length <= 1 {
                return (length == 1).then(|| copy(&cofactor[..self.width()]));
            }
            if length < other_length {
                core::mem::swap(&mut remainder, &mut other);
                core::mem::swap(&mut cofactor, &mut other_cofactor);
            }
            add_shifted(&mut remainder, &other, length.abs_diff(other_length));
            add_shifted(
                &mut cofactor,
                &other_cofactor,
                length.abs_diff(other_length),
            );
        }
    }

    pub fn trace(&self, a: &[u64]) -> bool {
        a.iter()
            .zip(&self.traces)
            .fold(0, |sum, (x, y)| sum ^ x & y)
            .count_ones()
            % 2
            == 1
    }

    /// The least power of z with trace 1, which is also the least element with it.
    pub fn least_of_trace_one(&self) -> Element {
        let mut element = zeros(self.width());
        if let Some(word) = self.traces.iter().position(|&word| word != 0) {
            element[word] = 1 << self.traces[word].trailing_zeros();
        }
        element
    }
}
