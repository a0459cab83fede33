//! The class group: its elements, its structure, and chains of subgroups.

use super::{Discriminant, Form, enumerate};
use crate::integer::word;
use crate::limits;
use crate::prelude::*;
use crate::progress::Monitor;

/// The class group of an order, as its reduced forms.
///
/// ```
/// use cm_curves::forms::ClassGroup;
///
/// let group = ClassGroup::new(-3299)?;
/// assert_eq!((group.class_number(), group.structure()), (27, vec![9, 3]));
/// # Ok::<(), cm_curves::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ClassGroup {
    discriminant: Discriminant,
    forms: Vec<Form>,
}

/// The classes in an order that makes each coset of each subgroup of a chain contiguous.
pub(crate) struct Chain {
    /// Indices of forms.
    pub order: Vec<usize>,
    /// The prime indices of the steps above the given subgroup, from the whole group down.
    pub indices: Vec<usize>,
}

impl ClassGroup {
    /// Enumerates the reduced forms, in about √|D| steps.
    ///
    /// # Errors
    /// If D is not a discriminant, or its forms are estimated to pass the default memory budget.
    pub fn new(discriminant: i64) -> Result<Self> {
        let discriminant = Discriminant::new(discriminant)?;
        let class_number = discriminant.estimated_class_number();
        // The list may be twice its length while it grows; the sieve takes about √|D| bytes.
        let bytes = 2 * size_of::<Form>() as u64 * class_number
            + discriminant.value().unsigned_abs().isqrt();
        limits::check_memory(class_number, bytes, limits::DEFAULT_MEMORY_BUDGET)?;
        Self::enumerate(discriminant, &Monitor::default())
    }

    pub(crate) fn enumerate(discriminant: Discriminant, monitor: &Monitor) -> Result<Self> {
        Ok(Self {
            forms: enumerate::reduced_forms(discriminant.value(), monitor)?,
            discriminant,
        })
    }

    /// The discriminant of the order.
    pub fn discriminant(&self) -> &Discriminant {
        &self.discriminant
    }

    /// The class number h.
    pub fn class_number(&self) -> u64 {
        self.forms.len() as u64
    }

    /// The reduced forms, ordered by a and then b. The first is the principal form.
    pub fn forms(&self) -> &[Form] {
        &self.forms
    }

    /// The orders of the cyclic factors, each a multiple of the next; none for h = 1.
    pub fn structure(&self) -> Vec<u64> {
        let mut factors: Vec<u64> = Vec::new();
        for (prime, exponent) in word::factor(self.class_number()) {
            let mut subgroup = Subgroup::generated(self, vec![0]);
            for _ in 0..exponent {
                // Nothing can cancel it.
                let _ = subgroup.extend(prime, exponent, &Monitor::default());
            }
            // Raising to the power `prime` shortens every cyclic factor of the Sylow subgroup.
            let mut image = subgroup.order;
            while image.len() > 1 {
                let size = image.len();
                image = image
                    .iter()
                    .map(|&index| self.index(&self.forms[index].pow(prime)))
                    .collect();
                image.sort_unstable();
                image.dedup();
                let rank = (size / image.len()).ilog(prime as usize) as usize;
                factors.resize(factors.len().max(rank), 1);
                factors[..rank]
                    .iter_mut()
                    .for_each(|factor| *factor *= prime);
            }
        }
        factors
    }

    /// The position of a reduced form of this discriminant.
    pub(crate) fn index(&self, form: &Form) -> usize {
        let index = self.forms.partition_point(|other| other < form);
        debug_assert_eq!(self.forms[index], *form);
        index
    }

    /// A chain with steps of prime index from the whole group down to `bottom`, the largest primes
    /// lowest. There the cosets are smallest, which keeps the height of a tower down.
    pub(crate) fn chain(&self, bottom: Vec<usize>, monitor: &Monitor) -> Result<Chain> {
        let mut subgroup = Subgroup::generated(self, bottom);
        let mut indices = Vec::new();
        for (prime, exponent) in word::factor(self.class_number()).into_iter().rev() {
            while ((self.forms.len() / subgroup.order.len()) as u64).is_multiple_of(prime) {
                subgroup.extend(prime, exponent, monitor)?;
                indices.insert(0, prime as usize);
            }
        }
        Ok(Chain {
            order: subgroup.order,
            indices,
        })
    }
}

struct Subgroup<'a> {
    group: &'a ClassGroup,
    order: Vec<usize>,
    contains: Vec<bool>,
}

impl<'a> Subgroup<'a> {
    fn generated(group: &'a ClassGroup, order: Vec<usize>) -> Self {
        let mut contains = vec![false; group.forms.len()];
        order.iter().for_each(|&index| contains[index] = true);
        Self {
            group,
            order,
            contains,
        }
    }

    /// Grows by a prime that divides the index, and the class number `exponent` times.
    fn extend(&mut self, prime: u64, exponent: u32, monitor: &Monitor) -> Result<()> {
        let group = self.group;
        let is_outside = |form: &Form| !self.contains[group.index(form)];
        let cofactor = group.class_number() / prime.pow(exponent);
        let outside = group
            .forms
            .iter()
            .map(|form| form.pow(cofactor))
            .find(is_outside);
        let powers = core::iter::successors(outside, |form| Some(form.pow(prime)));
        let generator = powers.take_while(is_outside).last();
        let generator = generator.ok_or(Error::internal("no class extends a subgroup"))?;
        for position in 0..self.order.len() * (prime as usize - 1) {
            monitor.check()?;
            let index = group.index(&group.forms[self.order[position]].times(&generator));
            self.order.push(index);
            self.contains[index] = true;
        }
        Ok(())
    }
}
