//! How Weber's functions change under the modular group.

use crate::float::polar::Polar;
use crate::forms::form::Step;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Weber {
    F,
    F1,
    F2,
}

impl Weber {
    pub const ALL: [Self; 3] = [Self::F, Self::F1, Self::F2];

    /// The leading term, at a point of the fundamental domain with this q^(1/48).
    pub fn estimate(self, w: Polar) -> Polar {
        if self == Self::F2 {
            w.pow(2.0) * Polar::power_of_two(0.5)
        } else {
            w.pow(-1.0)
        }
    }
}

/// ζ₄₈^turns times one of the functions.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Twisted {
    pub which: Weber,
    pub turns: i128,
}

impl Twisted {
    pub fn new(which: Weber) -> Self {
        Self { which, turns: 0 }
    }

    /// Rewrites the function at the old point as one at the new point.
    pub fn follow(&mut self, step: Step) {
        use Weber::{F, F1, F2};
        match (step, self.which) {
            (Step::Invert, which) => self.which = [F, F2, F1][which as usize],
            (Step::Translate(k), F2) => self.turns += 2 * (k % 48),
            (Step::Translate(k), which) => {
                self.turns -= k % 48;
                self.which = if (k % 2 == 0) == (which == F) { F } else { F1 };
            }
        }
    }
}
