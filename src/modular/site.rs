//! Weber's functions at many reduced forms of one discriminant, each by the cheapest way.

use super::constants::Constants;
use super::doubling::{self, Reciprocals};
use super::singular::Singular;
use super::weber::Weber;
use crate::float::{Ball, Precision};
use crate::forms::Form;
use crate::parallel;
use crate::prelude::*;
use crate::progress::Meter;

/// What is known at a point of the fundamental domain.
pub(crate) enum Site {
    /// q^(1/48), from which series give the rest.
    Nome(Ball),
    Reciprocals(Reciprocals),
}

impl Site {
    /// One of Weber's functions, or its reciprocal.
    pub fn weber(&self, which: Weber, reciprocal: bool, constants: &Constants) -> Result<Ball> {
        let index = which as usize;
        match self {
            Self::Nome(nome) => constants.weber(nome, which, reciprocal),
            Self::Reciprocals(all) if reciprocal => Ok(all[index].clone()),
            // The product of the three is √2.
            Self::Reciprocals(all) => {
                let others = all[(index + 1) % 3].mul(&all[(index + 2) % 3], constants.precision);
                Ok(constants.rescale(&others, 0, 1))
            }
        }
    }

    /// f, f₁ and f₂.
    pub fn all_weber(&self, constants: &Constants) -> Result<[Ball; 3]> {
        if let Self::Nome(nome) = self {
            return constants.all_weber(nome);
        }
        let [f, f1, f2] = Weber::ALL.map(|which| self.weber(which, false, constants));
        Ok([f?, f1?, f2?])
    }

    /// γ₂ = f₂¹⁶ + 16/f₂⁸.
    pub fn gamma2(&self, constants: &Constants) -> Result<Ball> {
        let precision = constants.precision;
        let eighth = self.weber(Weber::F2, false, constants)?.pow(8, precision);
        Ok(eighth
            .recip(precision)?
            .scaled(16)
            .add(&eighth.square(precision), precision))
    }
}

/// The value for the point with this index.
pub(crate) type Value<'a> = dyn Fn(usize, &Site, &Constants) -> Result<Ball> + Sync + 'a;

/// `value` at each of the reduced forms `points`. The meter advances by two for each.
pub(crate) fn evaluate(
    discriminant: i64,
    points: &[Form],
    precision: Precision,
    meter: &Meter<'_>,
    value: &Value<'_>,
) -> Result<Vec<Ball>> {
    let heavy = points.len() * precision.limbs() >= 128;
    let Some(paths) = doubling::paths(discriminant, points, meter.monitor)? else {
        let constants = &Constants::new(precision, meter.monitor)?;
        let nomes = Singular::new(discriminant, constants)?.nomes(points, meter)?;
        return parallel::try_map(heavy, points.len(), |index| {
            meter.advance(1)?;
            value(index, &Site::Nome(nomes.at(&points[index])), constants)
        });
    };
    let constants = &Constants::new(precision.plus(doubling::GUARD_BITS), meter.monitor)?;
    let singular = Singular::new(discriminant, constants)?;
    let found = parallel::try_map(heavy, paths.len(), |path| {
        let mut values = Vec::with_capacity(paths[path].len());
        doubling::follow(&paths[path], &singular, |stop, reciprocals| {
            let mut reciprocals = reciprocals.clone();
            if stop.form != points[stop.index] {
                reciprocals = reciprocals.map(Ball::conj);
            }
            values.push((
                stop.index,
                value(stop.index, &Site::Reciprocals(reciprocals), constants)?,
            ));
            meter.advance(2)
        })?;
        Ok::<_, Error>(values)
    })?;
    let mut found: Vec<(usize, Ball)> = found.into_iter().flatten().collect();
    found.sort_unstable_by_key(|&(index, _)| index);
    Ok(found.into_iter().map(|(_, ball)| ball).collect())
}
