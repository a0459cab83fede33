//! The conditions on a curve: which discriminants can meet them, and which proposals do.

use super::Proposal;
use crate::builder::frobenius::complement;
use crate::curve::report::small_embedding_degree;
use crate::forms::{ClassGroup, Discriminant};
use crate::integer::factor::{Effort, Factorization};
use crate::integer::{PrimePower, prime, word};
use crate::prelude::*;
use crate::progress::Monitor;

/// The bound where a usable subgroup is implied and none is given.
pub(super) const DEFAULT_COFACTOR: u64 = 256;
/// Cofactors up to this are found by trial division, larger ones by a short factoring.
const TRIAL_COFACTOR: u64 = 1 << 12;
/// From this field size on no order is 2 or 3 times a cofactor below 12.
pub(super) const TINY_BITS: u64 = 7;

#[derive(Clone, Debug, Default)]
pub(super) struct Conditions {
    pub max_cofactor: Option<u64>,
    pub twist_secure: bool,
    pub min_class_number: u64,
    pub two_adicity: u32,
    pub cycle: bool,
    pub allow_weak: bool,
}

impl Conditions {
    pub fn twist_cofactor(&self) -> Option<u64> {
        self.twist_secure
            .then(|| self.max_cofactor.unwrap_or(DEFAULT_COFACTOR))
    }

    /// Why 2 and 3 rule out the discriminant, if they do. Frobenius is tried in every class modulo
    /// 12 whose norm is `residue`, or else prime to 6.
    pub fn obstruction(&self, discriminant: i64, residue: Option<u64>) -> Option<String> {
        let d = discriminant.rem_euclid(48);
        let classes = (0..144).map(|index| (index % 12, index / 12));
        let frobenius =
            classes.map(|(x, y)| (x * x + d * x * y + (d * d - d) / 4 * y * y, 2 * x + d * y));
        let fits = |&(norm, _): &(i64, i64)| {
            residue.map_or(norm.gcd(&6) == 1, |residue| norm as u64 % 12 == residue)
        };
        let forced =
            |(norm, trace): (i64, i64)| [-trace, trace].map(|t| (norm + 1 + t).gcd(&12) as u64);
        let pairs: Vec<[u64; 2]> = frobenius.filter(fits).map(forced).collect();
        let (own, both) = (
            pairs.iter().map(|pair| pair[0]).min()?,
            pairs.iter().map(|pair| pair[0].max(pair[1])).min()?,
        );
        if self.max_cofactor.is_some_and(|bound| bound < own) {
            return Some(format!(
                "with D = {discriminant} every order has a cofactor of at least {own}; a prime order needs D = 5 (mod 8)"
            ));
        }
        self.twist_cofactor().filter(|&bound| bound < both).map(|_| {
            format!("with D = {discriminant} the curve or its twist has a cofactor of at least {both}; two prime orders need D = 5 (mod 24)")
        })
    }

    /// Where a scan starts. A class number of 4·√|D| needs L(1, χ) > 12, far above any known for a
    /// discriminant within reach.
    pub fn least_size(&self) -> u64 {
        let root = self.min_class_number / 4;
        root.saturating_mul(root).max(3)
    }

    pub fn has_class_number(&self, discriminant: i64) -> Result<bool> {
        if self.min_class_number <= 1 {
            return Ok(true);
        }
        // The estimate only spares enumerations that are plainly in vain.
        if Discriminant::new(discriminant)?.estimated_class_number()
            < self.min_class_number - self.min_class_number / 8
        {
            return Ok(false);
        }
        Ok(ClassGroup::new(discriminant)?.class_number() >= self.min_class_number)
    }
}

/// The conditions together with what the goal has fixed.
pub(super) struct Filter {
    pub conditions: Conditions,
    pub field: Option<PrimePower>,
    /// The subgroup's order, where the goal fixes it.
    pub subgroup: Option<BigUint>,
    /// Where the goal asks for one.
    pub embedding_degree: Option<u64>,
    pub monitor: Monitor,
    small_primes: Vec<u64>,
}

impl Filter {
    pub fn new(conditions: Conditions, monitor: &Monitor) -> Self {
        let bound = conditions
            .max_cofactor
            .unwrap_or(DEFAULT_COFACTOR)
            .min(TRIAL_COFACTOR);
        let small_primes = word::primes_below(bound as usize + 1);
        Self {
            conditions,
            field: None,
            subgroup: None,
            embedding_degree: None,
            monitor: monitor.clone(),
            small_primes,
        }
    }

    /// The largest prime factor of `order`, if the rest is within the bound. It has passed only
    /// the cheap half of the primality test.
    fn large_prime(&self, order: &BigUint, bound: u64) -> Result<Option<BigUint>> {
        let mut rest = order.clone();
        if bound > TRIAL_COFACTOR || order.bits() <= 32 {
            let factors = Factorization::of(order, Effort::Glance, &self.monitor)?;
            rest = factors
                .largest_prime()
                .cloned()
                .unwrap_or_else(BigUint::one);
        } else {
            for &prime in &self.small_primes {
                while word::remainder(&rest, prime) == 0 {
                    rest /= prime;
                }
            }
        }
        Ok(
            (&rest * bound >= *order && prime::passes_base_two(&rest, &self.monitor)?)
                .then_some(rest),
        )
    }

    fn has_two_adicity(&self, prime: &BigUint) -> bool {
        (prime - 1u32).trailing_zeros().unwrap_or(0) >= self.conditions.two_adicity.into()
    }

    fn is_weak(&self, field_size: &BigUint, subgroup: &BigUint) -> bool {
        !self.conditions.allow_weak
            && (field_size.is_multiple_of(subgroup)
                || small_embedding_degree(field_size, subgroup, (subgroup.bits() / 2).min(100))
                    .is_some())
    }

    /// The order and, where known, the subgroup's order, if the proposal qualifies.
    pub fn accept(&self, proposal: &Proposal) -> Result<Option<(BigUint, Option<BigUint>)>> {
        let (conditions, monitor) = (&self.conditions, &self.monitor);
        let Proposal {
            discriminant,
            field_size,
            trace,
        } = proposal;
        let characteristic = self.field.as_ref().map_or(field_size, PrimePower::prime);
        if field_size.bits() < 2 || trace.magnitude().is_multiple_of(characteristic) {
            return Ok(None);
        }
        // Numbers that have passed the cheap test; all of those come before any full test.
        let mut probable = Vec::new();
        if self.field.is_none() {
            if !self.has_two_adicity(field_size) || !prime::passes_base_two(field_size, monitor)? {
                return Ok(None);
            }
            probable.push(field_size.clone());
        }
        let order = complement(field_size, trace).into_parts().1;
        let subgroup = match (&self.subgroup, conditions.max_cofactor) {
            (Some(subgroup), bound) => {
                Some(subgroup.clone()).filter(|r| bound.is_none_or(|bound| r * bound >= order))
            }
            (None, Some(bound)) => self
                .large_prime(&order, bound)?
                .inspect(|r| probable.push(r.clone())),
            (None, None) => Factorization::of(&order, Effort::Brief, monitor)?
                .largest_prime()
                .cloned(),
        };
        let qualifies = subgroup.as_ref().map_or(
            conditions.max_cofactor.is_none() && conditions.two_adicity == 0,
            |r| {
                (self.subgroup.is_some() || self.has_two_adicity(r))
                    && !self.is_weak(field_size, r)
                    && self.embedding_degree.is_none_or(|degree| {
                        small_embedding_degree(field_size, r, degree) == Some(degree)
                    })
            },
        );
        let closes_cycle = || {
            order != *field_size
                && !(field_size - 1u32).is_multiple_of(&order)
                && !self.is_weak(&order, field_size)
        };
        if !qualifies || (conditions.cycle && !closes_cycle()) {
            return Ok(None);
        }
        if let Some(bound) = conditions.twist_cofactor() {
            let partner_twist = conditions.cycle.then(|| complement(&order, &(trace - 2)));
            for twist in partner_twist
                .into_iter()
                .chain([complement(field_size, &-trace)])
            {
                let Some(prime) = self.large_prime(twist.magnitude(), bound)? else {
                    return Ok(None);
                };
                probable.push(prime);
            }
        }
        for number in &probable {
            if !prime::test(number, monitor)? {
                return Ok(None);
            }
        }
        Ok(conditions
            .has_class_number(*discriminant)?
            .then_some((order, subgroup)))
    }
}
