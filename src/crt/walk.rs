//! From a j modulo each of sixteen primes to all values of the invariant, along one route.

use super::itinerary::{Itinerary, Routed};
use super::polynomial::{Bivariate, Power, RootPart, divide, euclid_step, program, select};
use crate::controls::Controls;
use crate::field::{Element, Field, Polynomial};
use crate::invariant::transformation::Terms;
use crate::isogeny::Step;
use crate::kernel::residues::{Arithmetic, Block, LANES, Program, Residues};
use crate::prelude::*;
use alloc::collections::BTreeSet;

/// Steps that share an inversion, at the most.
const SHARED: usize = 256;

pub(super) fn to_word(field: &Field, element: &Element) -> u64 {
    field.export(element).coefficients[0].to_u64().unwrap_or(0)
}

fn lanes(mask: u32) -> impl Iterator<Item = usize> {
    (0..LANES).filter(move |lane| mask >> lane & 1 == 1)
}

/// The last remainder of two polynomials in X, the first of a lower degree, with the lanes where it
/// is not linear and those where it does not divide the one before.
struct Gcd<'a> {
    sources: [(&'a Bivariate, &'a Block); 2],
    scratch: &'a mut [Vec<Block>; 3],
}

program!(Gcd<'_>, ([Block; 2], u32, u32), |this, ring| {
    let [powers, small, large] = this.scratch;
    for ((graph, value), polynomial) in this.sources.into_iter().zip([&mut *small, &mut *large]) {
        graph.at(ring, value, powers, polynomial);
    }
    divide(ring, large, &small[..small.len() - 1]);
    large.truncate(small.len() - 1);
    while large.len() > 2 {
        euclid_step(ring, small, large);
    }
    let (top, slope) = (ring.neg(&large[0]), &large[1]);
    let (upper, lower) = (
        ring.dot([(&small[2], &top), (&small[1], slope)]),
        ring.mul(&small[0], slope),
    );
    let vanishes = ring.zeros(&ring.dot([(&upper, &top), (&lower, slope)]));
    ([large[0], *slope], ring.zeros(slope), !vanishes & 0xffff)
});

pub(super) struct Walker<'a> {
    residues: &'a Residues,
    /// For the lanes that fall out of step.
    fields: &'a [Field],
    relation: Bivariate,
    graphs: Vec<Bivariate>,
    controls: &'a Controls,
    /// The lanes in which the isogenies have not been those of O_D.
    pub failed: u32,
    inversion: Vec<u32>,
    scratch: [Vec<Block>; 3],
}

impl<'a> Walker<'a> {
    pub fn new(
        residues: &'a Residues,
        fields: &'a [Field],
        relation: &Terms,
        graphs: &[Terms],
        controls: &'a Controls,
    ) -> Self {
        Self {
            residues,
            fields,
            relation: Bivariate::new(relation, residues),
            graphs: graphs
                .iter()
                .map(|terms| Bivariate::new(terms, residues))
                .collect(),
            controls,
            failed: 0,
            inversion: residues.inversion(),
            scratch: Default::default(),
        }
    }

    /// The values from these j, with the cosets contiguous. Each has `starts` values of its own.
    pub fn values(
        &mut self,
        itinerary: &Itinerary,
        j: [u64; LANES],
        starts: usize,
        count: usize,
    ) -> Result<Vec<Block>> {
        self.failed = 0;
        let equation = self.at(&self.relation, &self.residues.encode(j));
        let start = self.roots(&equation, starts)?[0];
        let Itinerary::Routed(routed) = itinerary else {
            return self.flood(&start, count);
        };
        let mut slots = self.segments(routed, start)?;
        let first = slots.len();
        slots.reserve_exact(routed.route.steps.len());
        slots.resize(first + routed.route.steps.len(), Block::default());
        self.orient(routed, &mut slots, first)?;
        self.failed |= self.take(
            routed,
            0..routed.route.steps.len() as u32,
            &mut slots,
            first,
        )?;
        Ok(routed
            .order
            .iter()
            .map(|&slot| slots[slot as usize])
            .collect())
    }

    fn at(&self, graph: &Bivariate, value: &Block) -> Vec<Block> {
        let mut polynomial = Vec::new();
        graph.at(self.residues, value, &mut Vec::new(), &mut polynomial);
        polynomial
    }

    fn in_lane(&self, polynomial: &[Block], lane: usize) -> Polynomial {
        let field = &self.fields[lane];
        let coefficients: Polynomial = polynomial
            .iter()
            .map(|c| field.integer(self.residues.decode(c)[lane]))
            .collect();
        field.poly_add(&coefficients, &[])
    }

    /// The roots of a monic polynomial. A lane that has not just `count` of them fails.
    fn roots(&mut self, polynomial: &[Block], count: usize) -> Result<Vec<Block>> {
        self.controls.check()?;
        let ring = self.residues;
        let part = if polynomial.len() > count + 1 {
            ring.run(RootPart {
                polynomial,
                count,
                residues: ring,
            })
        } else {
            polynomial.to_vec()
        };
        let irregular = ring.zeros(&part[count]);
        let mut roots = vec![[0; LANES]; count];
        roots[0] = ring.decode(&ring.neg(&ring.mul(&part[0], &ring.invert(&part[1]))));
        for lane in lanes(if count == 1 { irregular } else { u32::MAX }) {
            let source = if irregular >> lane & 1 == 1 {
                polynomial
            } else {
                &part
            };
            let found = self.fields[lane].roots(&self.in_lane(source, lane))?;
            self.failed |= u32::from(found.len() != count) << lane;
            for (root, element) in roots.iter_mut().zip(&found) {
                root[lane] = to_word(&self.fields[lane], element);
            }
        }
        let roots: Vec<Block> = roots.into_iter().map(|root| ring.encode(root)).collect();
        self.failed |= !ring.zeros(&self.value(polynomial, &roots[0])) & 0xffff;
        Ok(roots)
    }

    fn value(&self, polynomial: &[Block], point: &Block) -> Block {
        let ring = self.residues;
        polynomial.iter().rev().fold(Block::default(), |high, c| {
            ring.dot([(&high, point), (c, &ring.one)])
        })
    }

    /// The slots of the start and of the segments.
    fn segments(&mut self, routed: &Routed, start: Block) -> Result<Vec<Block>> {
        let mut slots = vec![start];
        for (index, leg) in routed
            .route
            .legs
            .iter()
            .enumerate()
            .filter(|(_, leg)| leg.edges > 0)
        {
            let base = slots.len();
            slots.extend(self.roots(&self.at(&self.graphs[index], &start), leg.edges.min(2))?);
            for edge in 2..leg.edges {
                let previous = edge.checked_sub(4).map_or(start, |edge| slots[base + edge]);
                let mut polynomial = self.at(&self.graphs[index], &slots[base + edge - 2]);
                divide(
                    self.residues,
                    &mut polynomial,
                    &[self.residues.neg(&previous)],
                );
                let quotient: Vec<Block> = polynomial[1..]
                    .iter()
                    .map(|c| self.residues.neg(c))
                    .collect();
                slots.extend(self.roots(&quotient, 1)?);
            }
        }
        Ok(slots)
    }

    /// Turns the segments in each lane, one at a time in a Gray code, until it passes the probe.
    fn orient(&mut self, routed: &Routed, slots: &mut [Block], first: usize) -> Result<()> {
        let (legs, turning) = (&routed.route.legs, routed.route.turning());
        for attempt in 1u32.. {
            let mut wrong = self.take(routed, routed.probe.iter().copied(), slots, first)?;
            for &(leg, [a, b]) in &routed.edges {
                let polynomial = self.at(&self.graphs[leg], &slots[a as usize]);
                wrong |= !self
                    .residues
                    .zeros(&self.value(&polynomial, &slots[b as usize]))
                    & 0xffff;
            }
            let next = turning
                .get(attempt.trailing_zeros() as usize)
                .filter(|_| wrong & !self.failed != 0);
            let Some(&leg) = next else {
                self.failed |= wrong;
                break;
            };
            let base = 1 + legs[..leg].iter().map(|leg| leg.edges).sum::<usize>();
            for [a, b] in slots[base..][..legs[leg].edges].as_chunks_mut::<2>().0 {
                (*a, *b) = (select(wrong, b, a), select(wrong, a, b));
            }
        }
        Ok(())
    }

    /// Takes these steps, in their order, and gives the lanes in which one has no common root.
    fn take(
        &mut self,
        routed: &Routed,
        steps: impl Iterator<Item = u32>,
        slots: &mut [Block],
        first: usize,
    ) -> Result<u32> {
        let (ring, mut wrong) = (self.residues, 0);
        // The slots that wait for an inversion, each with the slope of its gcd, and the product of those.
        let (mut waiting, mut product): (Vec<(usize, Block)>, Block) = (Vec::new(), ring.one);
        for index in steps.map(|index| index as usize).chain([usize::MAX]) {
            let step = routed.route.steps.get(index);
            let is_waiting = |&(_, slot): &(u8, u32)| {
                waiting
                    .first()
                    .is_some_and(|first| slot as usize >= first.0)
            };
            if !waiting.is_empty()
                && (waiting.len() == SHARED || step.is_none_or(|step| step.iter().any(is_waiting)))
            {
                self.controls.check()?;
                let mut inverse = ring.neg(&ring.run(Power(product, &self.inversion)));
                while let Some((slot, slope)) = waiting.pop() {
                    (slots[slot], inverse) =
                        (ring.mul(&slots[slot], &inverse), ring.mul(&inverse, &slope));
                }
                product = ring.one;
            }
            if let Some(step) = step {
                let [constant, slope] = self.gcd(step, slots, &mut wrong)?;
                (slots[first + index], product) =
                    (ring.mul(&constant, &product), ring.mul(&product, &slope));
                waiting.push((first + index, slope));
            }
        }
        Ok(wrong)
    }

    /// The linear gcd of a step, whose slope is not zero in any lane.
    fn gcd(&mut self, step: &Step, slots: &[Block], wrong: &mut u32) -> Result<[Block; 2]> {
        let sources =
            step.map(|(leg, slot)| (&self.graphs[usize::from(leg)], &slots[slot as usize]));
        let (ring, scratch) = (self.residues, &mut self.scratch);
        let (mut linear, irregular, remains) = ring.run(Gcd { sources, scratch });
        *wrong |= remains & !irregular;
        for lane in lanes(irregular) {
            let field = &self.fields[lane];
            let [small, large] = step.map(|(leg, slot)| {
                self.in_lane(
                    &self.at(&self.graphs[usize::from(leg)], &slots[slot as usize]),
                    lane,
                )
            });
            let gcd = field.poly_gcd(&large, &small)?;
            *wrong |= u32::from(gcd.len() != 2) << lane;
            let mut constant = [0; LANES];
            constant[lane] = to_word(field, &gcd[0]);
            linear = [
                select(1 << lane, &ring.encode(constant), &linear[0]),
                select(1 << lane, &ring.one, &linear[1]),
            ];
        }
        Ok(linear)
    }

    /// All that the graphs reach, in each lane on its own.
    fn flood(&mut self, start: &Block, count: usize) -> Result<Vec<Block>> {
        let (ring, mut values) = (self.residues, vec![[0; LANES]; count]);
        for (lane, field) in self.fields.iter().enumerate() {
            let mut pending = vec![ring.decode(start)[lane]];
            let mut seen = BTreeSet::from([pending[0]]);
            while let Some(value) = pending.pop().filter(|_| seen.len() < count) {
                let block =
                    ring.encode(core::array::from_fn(
                        |other| if other == lane { value } else { 0 },
                    ));
                for graph in &self.graphs {
                    let roots = field.roots(&self.in_lane(&self.at(graph, &block), lane))?;
                    pending.extend(
                        roots
                            .iter()
                            .map(|root| to_word(field, root))
                            .filter(|&root| seen.insert(root)),
                    );
                }
            }
            self.failed |= u32::from(seen.len() != count) << lane;
            values
                .iter_mut()
                .zip(seen)
                .for_each(|(block, value)| block[lane] = value);
        }
        Ok(values.into_iter().map(|block| ring.encode(block)).collect())
    }
}
