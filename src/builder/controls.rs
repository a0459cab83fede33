//! The memory budget, progress and cancellation, which every long computation takes.

use crate::limits::DEFAULT_MEMORY_BUDGET;
use crate::progress::Monitor;

#[derive(Clone, Debug)]
pub(crate) struct Controls {
    pub budget: u64,
    pub monitor: Monitor,
}

impl Default for Controls {
    fn default() -> Self {
        Self {
            budget: DEFAULT_MEMORY_BUDGET,
            monitor: Monitor::default(),
        }
    }
}

/// The setters for a type with a field `controls`.
macro_rules! control_methods {
    () => {
        /// Refuses work that is estimated to need more than this many bytes. The default is
        /// [`DEFAULT_MEMORY_BUDGET`](crate::DEFAULT_MEMORY_BUDGET).
        #[must_use]
        pub fn with_memory_budget(mut self, bytes: u64) -> Self {
            self.controls.budget = bytes;
            self
        }

        /// Calls `callback` as the work goes on, up to about a thousand times in a stage. With the
        /// `parallel` feature the calls come from any thread, and can overtake each other.
        #[must_use]
        pub fn with_progress(
            mut self,
            callback: impl Fn(crate::Progress) + Send + Sync + 'static,
        ) -> Self {
            self.controls.monitor.callback = Some(alloc::sync::Arc::new(callback));
            self
        }

        /// Ends the work with [`Error::Cancelled`] soon after the token is cancelled.
        #[must_use]
        pub fn with_cancellation(mut self, token: crate::CancelToken) -> Self {
            self.controls.monitor.token = Some(token);
            self
        }
    };
}
pub(crate) use control_methods;
