//! `cm-curves` behind one function from JSON to text, for JavaScript and for a native program.

mod answer;
mod request;

pub use answer::answer;

use cm_curves::{CancelToken, Progress};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    /// What `js/cm_curves_wasm.js` makes of the caller's listener.
    #[derive(Clone)]
    pub type Listener;

    /// Returns `false` to cancel the work.
    #[wasm_bindgen(method)]
    fn progress(this: &Listener, stage: &str, fraction: f64) -> bool;

    #[wasm_bindgen(method)]
    fn note(this: &Listener, text: &str);
}

/// Answers a request, which is JSON, or throws an `Error` with the reason.
#[wasm_bindgen]
pub fn run(request: &str, listener: Listener) -> Result<String, JsError> {
    let token = CancelToken::new();
    let (canceller, watcher) = (token.clone(), listener.clone());
    let on_progress = move |progress: Progress| {
        if !watcher.progress(&progress.stage().to_string(), progress.fraction()) {
            canceller.cancel();
        }
    };
    answer(request, on_progress, token, &|text| listener.note(text))
        .map_err(|error| JsError::new(&error.to_string()))
}
