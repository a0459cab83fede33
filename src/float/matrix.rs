//! Sums of fractions with a small degree and many numerators, as in the upper steps of a tower.
//!
//! A numerator of the sum is a linear function of those of the parts. With the matrix transformed
//! once, it takes one transform for each coefficient that goes in or comes out.

use super::ball::{Ball, Precision};
use super::fraction::Fractions;
use super::polynomial::Products;
use crate::controls::parallel;
use crate::controls::{Meter, Stage};
use crate::kernel::Backend;
use crate::prelude::*;

/// The matrix has degree² products of spectra, each about half a transform, and the tree has
/// 3·degree·log₂(degree) transforms. They are level near here.
pub(crate) const MATRIX_DEGREE: usize = 24;

fn degree(parts: &[Fractions]) -> usize {
    parts.iter().map(|part| part.denominator.len()).sum()
}

impl Fractions {
    pub(super) fn suits_matrix(parts: &[Self], precision: Precision) -> bool {
        let degree = degree(parts);
        // Making the matrix costs as much as `degree` numerators do in the tree. Its gain grows with
        // the degree, from none at 2, and is tuned at degree 5.
        parts.len() > 1
            && degree <= MATRIX_DEGREE
            && parts[0].numerators.len() >= 3 * degree
            && degree.saturating_sub(2) * precision.limbs() / 3 >= Backend::current().tuning.matrix
    }

    pub(super) fn sum_by_matrix(
        parts: Vec<Self>,
        precision: Precision,
        meter: &Meter<'_>,
    ) -> Result<Self> {
        let degree = degree(&parts);
        let (count, is_complex) = (
            parts[0].numerators.len(),
            parts.iter().any(Self::is_complex),
        );
        let progress = degree * count * Self::levels(parts.len());
        let mut inputs: Vec<Vec<Ball>> = (0..count).map(|_| Vec::with_capacity(degree)).collect();
        let mut units = Vec::new();
        for Self {
            denominator,
            numerators,
        } in parts
        {
            let positions = inputs[0].len()..inputs[0].len() + denominator.len();
            let unit = |column: usize| {
                positions
                    .clone()
                    .map(|position| Ball::small((position == column).into()))
                    .collect()
            };
            units.push(Self {
                numerators: (0..degree).map(unit).collect(),
                denominator,
            });
            inputs
                .iter_mut()
                .zip(numerators)
                .for_each(|(input, numerator)| input.extend(numerator));
        }
        let silent = meter.controls.silent();
        let Self {
            denominator,
            numerators: columns,
        } = Self::sum_by_tree(units, precision, &silent.begin(Stage::Product, 1)?)?;

        let products = Products::new(1, degree, is_complex, precision, meter.controls);
        let matrix = parallel::try_map(true, degree, |column| {
            let exponent = products.natural_exponent(&columns[column]);
            let entries = columns[column]
                .chunks(1)
                .map(|entry| products.transform(entry, exponent));
            entries.collect::<Result<Vec<_>>>()
        })?;
        parallel::try_for_each(true, &mut inputs, |input| {
            let factors = || {
                input
                    .chunks(1)
                    .zip(matrix.iter().map(|column| column[0].exponent))
            };
            let tops = factors().map(|(ball, exponent)| products.natural_exponent(ball) + exponent);
            let total = tops.max().unwrap_or(0);
            let spectra =
                factors().map(|(ball, exponent)| products.transform(ball, total - exponent));
            let spectra = spectra.collect::<Result<Vec<_>>>()?;
            input.clear();
            for row in 0..degree {
                let pairs: Vec<_> = spectra
                    .iter()
                    .zip(matrix.iter().map(|column| &column[row]))
                    .collect();
                input.extend(products.sum(&pairs)?);
            }
            meter.advance(progress / count)
        })?;
        Ok(Self {
            denominator,
            numerators: inputs,
        })
    }
}
