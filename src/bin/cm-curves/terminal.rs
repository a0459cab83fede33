//! Messages and the progress line, both on standard error.

use cm_curves::Progress;
use indicatif::{ProgressBar, ProgressStyle};
use std::io::{IsTerminal, Write};
use std::time::{Duration, Instant};

/// Work that is over sooner shows no progress.
const QUIET_TIME: Duration = Duration::from_millis(200);
const STEPS: u64 = 1000;

/// Unlike `eprintln!`, this does not panic on a closed pipe.
pub fn say(message: &str) {
    let _ = writeln!(std::io::stderr(), "{message}");
}

/// A progress bar on a terminal, and nothing elsewhere. It is cleared when dropped.
pub struct ProgressLine(Option<ProgressBar>);

impl ProgressLine {
    pub fn new() -> Self {
        Self(std::io::stderr().is_terminal().then(|| {
            let style = ProgressStyle::with_template(
                "{msg:>18} [{bar:30}] {percent:>3}% {elapsed}, {eta} left",
            );
            ProgressBar::new(STEPS).with_style(
                style
                    .unwrap_or_else(|_| ProgressStyle::default_bar())
                    .progress_chars("=> "),
            )
        }))
    }

    /// The library's callback, where there is something to show it on.
    pub fn callback(&self) -> Option<impl Fn(Progress) + Send + Sync + use<>> {
        let (bar, start) = (self.0.clone()?, Instant::now());
        Some(move |progress: Progress| {
            if start.elapsed() > QUIET_TIME {
                // The time left is that of the stage.
                if bar.message() != progress.stage().to_string() {
                    bar.set_message(progress.stage().to_string());
                    bar.reset_eta();
                }
                bar.set_position((progress.fraction() * STEPS as f64) as u64);
            }
        })
    }
}

impl Drop for ProgressLine {
    fn drop(&mut self) {
        self.0.iter().for_each(ProgressBar::finish_and_clear);
    }
}
