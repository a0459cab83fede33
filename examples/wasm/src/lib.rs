//! `cm-curves` behind one function from JSON to text, for JavaScript and for a native program.

mod request;

pub use request::answer;

use cm_curves::{CancelToken, Progress};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    /// A JavaScript object with a method `progress(stage, fraction)`.
    pub type Listener;

    /// Returns `false` to cancel the work.
    #[wasm_bindgen(method)]
    fn progress(this: &Listener, stage: &str, fraction: f64) -> Option<bool>;
}

/// Answers a request, which is JSON, or throws an `Error` with the reason.
#[wasm_bindgen]
pub fn run(request: &str, listener: Listener) -> Result<String, JsError> {
    let token = CancelToken::new();
    let canceller = token.clone();
    let on_progress = move |progress: Progress| {
        if listener.progress(&progress.stage().to_string(), progress.fraction()) == Some(false) {
            canceller.cancel();
        }
    };
    answer(request, on_progress, token).map_err(|error| JsError::new(&error.to_string()))
}
