//! A route, taken in a field.
//!
//! Every vertex that a walk finds has the ring of its start, whichever way the legs point: a
//! segment stays on the surface of its volcano, and the common neighbour of an ℓ- and an ℓ′-isogeny
//! has the conductor of the one source at ℓ, and of the other at ℓ′. So a wrong guess of the
//! directions can only fail, or find too few.

use super::route::{Leg, Step};
use super::{Graph, Route};
use crate::controls::{Meter, Stage, parallel};
use crate::curve::Frobenius;
use crate::field::{Element, Field};
use crate::prelude::*;

pub(crate) struct Walk<'a> {
    pub route: Route,
    field: &'a Field,
    /// For each leg, its graph and the depth of its volcano.
    volcanoes: Vec<(Graph<'a>, u32)>,
}

/// The vertices on either side of the start, from it outwards.
type Segment = [Vec<Element>; 2];

impl<'a> Walk<'a> {
    pub fn new(route: Route, field: &'a Field, frobenius: &Frobenius) -> Result<Self> {
        let volcano = |leg: &Leg| Ok((Graph::new(field, leg.prime)?, frobenius.height(leg.prime)));
        Ok(Self {
            // The largest first, while nothing else takes memory.
            volcanoes: {
                let mut all = route
                    .legs
                    .iter()
                    .rev()
                    .map(volcano)
                    .collect::<Result<Vec<_>>>()?;
                all.reverse();
                all
            },
            route,
            field,
        })
    }

    /// The j-invariants that the route reaches from one with the ring O_D, sorted by their limbs.
    pub fn from(&self, start: &Element) -> Result<Vec<Element>> {
        let legs = &self.route.legs;
        let meter = self
            .field
            .controls
            .begin(Stage::Isogenies, legs.iter().map(|leg| leg.edges).sum())?;
        let heavy = self.field.size.value().bits() >= parallel::ROOT_BITS;
        let mut segments = parallel::try_map(heavy, legs.len(), |index| {
            let mut segment = Segment::default();
            self.extend(index, &mut segment, start, &meter)
                .map(|()| segment)
        })?;
        // A Gray code turns one leg at a time.
        let turning = self.route.turning();
        for attempt in 1u32.. {
            if let Some(found) = self.fill(start, &segments)? {
                return Ok(found);
            }
            let Some(&index) = turning.get(attempt.trailing_zeros() as usize) else {
                break;
            };
            segments[index].reverse();
            self.extend(index, &mut segments[index], start, &meter)?;
        }
        Err(Error::internal(
            "the isogenies of a curve do not follow its class group",
        ))
    }

    /// Finds what the segment of a leg lacks.
    fn extend(
        &self,
        index: usize,
        segment: &mut Segment,
        start: &Element,
        meter: &Meter<'_>,
    ) -> Result<()> {
        let (leg, (graph, depth)) = (self.route.legs[index], &self.volcanoes[index]);
        for (side, distance) in (0..leg.edges).map(|edge| (edge % 2, edge / 2)) {
            if distance == 0 && segment[0].is_empty() {
                let both = graph.surface_neighbours(start, None, *depth, leg.edges.min(2))?;
                segment
                    .iter_mut()
                    .zip(both)
                    .for_each(|(side, j)| side.push(j));
            }
            let line = &mut segment[side];
            if distance > 0 && line.len() == distance {
                let previous = distance.checked_sub(2).map_or(start, |index| &line[index]);
                let next =
                    graph.surface_neighbours(&line[distance - 1], Some(previous), *depth, 1)?;
                line.extend(next);
            }
            if line.len() <= distance {
                return Err(Error::internal(
                    "a curve lacks an isogeny that its ring has",
                ));
            }
            meter.advance(1)?;
        }
        Ok(())
    }

    /// Takes all steps, unless the segments point the wrong way.
    fn fill(&self, start: &Element, segments: &[Segment]) -> Result<Option<Vec<Element>>> {
        let (field, route) = (self.field, &self.route);
        let meter = field.controls.begin(Stage::Isogenies, route.steps.len())?;
        let mut slots = vec![start.clone()];
        for (leg, segment) in route.legs.iter().zip(segments) {
            slots.extend((0..leg.edges).map(|edge| segment[edge % 2][edge / 2].clone()));
        }
        slots.reserve_exact(route.steps.len());
        let ranges = [0].iter().chain(&route.waves).zip(&route.waves);
        for wave in ranges.flat_map(|(&begin, &end)| route.steps[begin..end].chunks(256)) {
            let heavy = wave.len() * field.width >= parallel::GCD_LIMBS;
            let factors = parallel::try_map(heavy, wave.len(), |index| {
                meter
                    .advance(1)
                    .and_then(|()| self.step(wave[index], &slots))
            })?;
            let Some(factors) = factors.into_iter().collect::<Option<Vec<_>>>() else {
                return Ok(None);
            };
            slots.extend(field.linear_roots(&factors)?);
        }
        slots.sort_unstable();
        slots.dedup();
        Ok((slots.len() == route.size).then_some(slots))
    }

    /// The two coefficients of the gcd, if it is linear.
    fn step(&self, step: Step, slots: &[Element]) -> Result<Option<[Element; 2]>> {
        let [small, large] =
            step.map(|(leg, slot)| self.volcanoes[usize::from(leg)].0.at(&slots[slot as usize]));
        let rest = self.field.poly_rem(&large, &small)?;
        Ok(self.field.gcd_up_to_unit(small, rest).try_into().ok())
    }
}
