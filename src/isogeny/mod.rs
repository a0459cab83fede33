//! Isogenies between the j-invariants of a finite field.
//!
//! The class group acts simply transitively on the h curves with the ring O_D, and an ideal of prime
//! norm ℓ acts by an ℓ-isogeny. So all roots of a class polynomial follow from one.
//!
//! | file | job | knows |
//! | --- | --- | --- |
//! | `route` | the steps from one class to all | the class group, and no field |
//! | `relations`, `prices` | which primes the route takes, and how far | the same |
//! | `graph` | the neighbours of a j, and its level in a volcano | a field, and no class group |
//! | `walk` | a route through a field | both |
//! | `conductor` | the ring of a curve from elsewhere | one curve and its trace |
//! | `endomorphism` | the least isogeny of a curve to itself, as rational maps | one curve |

pub(crate) mod conductor;
mod endomorphism;
mod graph;
mod prices;
mod relations;
mod route;
#[cfg(test)]
mod tests;
mod walk;

pub(crate) use graph::Graph;
pub(crate) use prices::{Alternative, Prices, Tariff};
pub(crate) use route::{Route, Step};
pub(crate) use walk::Walk;
