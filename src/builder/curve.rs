//! A curve with complex multiplication: what any curve has, and what the method adds.

use crate::curve::{EllipticCurve, curve_type};
use crate::invariant::Invariant;
use crate::layout::{Engine, Method};
use crate::prelude::*;

/// An ordinary curve with a known endomorphism ring. All that any curve has, from its equation to
/// its exports, is that of [`EllipticCurve`].
///
/// One from [`CmBuilder`](crate::CmBuilder) has exactly the stated order and discriminant. One
/// that was read from JSON only claims them, until it is [verified](Self::verify).
///
/// ```
/// let curve = cm_curves::CmBuilder::new(-7).with_order(16).build(23)?;
/// assert_eq!(curve.j_invariant().to_string(), "6");
/// assert_eq!(curve.trace(), &8.into());
/// # Ok::<(), cm_curves::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Curve {
    pub(crate) base: EllipticCurve,
    discriminant: i64,
    invariant: Invariant,
    method: Method,
    engine: Engine,
}

curve_type!(Curve);

impl Curve {
    pub(crate) fn new(
        mut base: EllipticCurve,
        discriminant: i64,
        invariant: Invariant,
        method: Method,
        engine: Engine,
    ) -> Self {
        base.discriminant = Some(discriminant);
        base.labels
            .retain(|(name, _)| !["invariant", "method", "engine"].contains(name));
        base.labels.extend([
            ("invariant", invariant.to_string()),
            ("method", method.to_string()),
        ]);
        base.labels
            .extend((engine != Engine::Auto).then(|| ("engine", engine.to_string())));
        Self {
            base,
            discriminant,
            invariant,
            method,
            engine,
        }
    }

    /// The discriminant D of the endomorphism ring.
    pub fn discriminant(&self) -> i64 {
        self.discriminant
    }

    /// The class invariant that was used.
    pub fn invariant(&self) -> Invariant {
        self.invariant
    }

    /// The method that was used.
    pub fn method(&self) -> Method {
        self.method
    }

    /// The engine that was used; `Auto` for a curve whose JSON names none.
    pub fn engine(&self) -> Engine {
        self.engine
    }
}
