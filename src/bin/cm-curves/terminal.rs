//! Results on standard output; messages and the progress line on standard error.

use crate::Failure;
use cm_curves::Progress;
use indicatif::{HumanDuration, ProgressBar, ProgressState, ProgressStyle};
use std::io::{ErrorKind, IsTerminal, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// Work that is over sooner shows no progress.
const QUIET_TIME: Duration = Duration::from_millis(200);
const STEPS: u64 = 1000;
/// What a shell reports for a process that SIGINT has ended.
const INTERRUPTED: i32 = 130;

#[derive(Clone)]
pub struct Terminal {
    /// Hidden unless standard error is a terminal.
    bar: ProgressBar,
    /// What would complete the output so far, such as the end of a JSON array.
    closing: Arc<Mutex<&'static str>>,
}

fn write(text: &str) -> Result<(), Failure> {
    let mut stdout = std::io::stdout().lock();
    match stdout
        .write_all(text.as_bytes())
        .and_then(|()| stdout.flush())
    {
        Ok(()) => Ok(()),
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Err(Failure::Unheard),
        Err(error) => Err(Failure::Refused(format!(
            "cannot write the output: {error}"
        ))),
    }
}

impl Terminal {
    /// From now on, Ctrl-C clears the bar and completes the output.
    pub fn new() -> Self {
        let style =
            ProgressStyle::with_template("{msg:>18} [{bar:30}] {percent:>3}% {elapsed}{left}");
        let style = style
            .unwrap_or_else(|_| ProgressStyle::default_bar())
            .with_key(
                "left",
                |state: &ProgressState, output: &mut dyn std::fmt::Write| {
                    // A search has no known end, and stays at 0.
                    if state.pos() > 0 {
                        let _ = write!(output, ", {:#} left", HumanDuration(state.eta()));
                    }
                },
            )
            .progress_chars("=> ");
        let terminal = Self {
            bar: ProgressBar::new(STEPS).with_style(style),
            closing: Arc::default(),
        };
        let own = terminal.clone();
        // It fails where the signal is ignored, as under nohup, and that is then as it should be.
        let _ = ctrlc::try_set_handler(move || {
            own.bar.finish_and_clear();
            // A result that is being written gets a moment, but a pipe that nobody reads does not.
            let mut attempts =
                (0..20).inspect(|&tried| std::thread::sleep(Duration::from_millis(tried)));
            let closing = attempts.find_map(|_| own.closing.try_lock().ok());
            let _ = closing.as_ref().map(|closing| write(closing));
            std::process::exit(INTERRUPTED);
        });
        terminal
    }

    fn closing(&self) -> MutexGuard<'_, &'static str> {
        self.closing.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Clears the line of the bar, which comes back with the next progress.
    fn clear(&self) {
        if self.bar.position() > 0 || !self.bar.message().is_empty() {
            self.bar.finish_and_clear();
            self.bar.set_message("");
            self.bar.reset();
        }
    }

    pub fn print(&self, text: &str) -> Result<(), Failure> {
        self.print_open(text, "")
    }

    /// Prints JSON as the next item of an array.
    pub fn print_item(&self, json: &str, is_first: bool) -> Result<(), Failure> {
        let opening = if is_first { "[" } else { "," };
        self.print_open(
            &format!("{opening}\n  {}", json.trim_end().replace('\n', "\n  ")),
            "\n]\n",
        )
    }

    /// Prints text that is complete only with `closing`.
    fn print_open(&self, text: &str, closing: &'static str) -> Result<(), Failure> {
        let mut stored = self.closing();
        *stored = closing;
        self.clear();
        write(text)
    }

    /// Unlike `eprintln!`, this does not panic on a closed pipe.
    pub fn say(&self, message: &str) {
        self.clear();
        let _ = writeln!(std::io::stderr(), "{message}");
    }

    pub fn close(&self) -> Result<(), Failure> {
        let closing = *self.closing();
        self.print(closing)
    }

    /// The library's callback, where there is something to show it on.
    pub fn callback(&self) -> Option<impl Fn(Progress) + Send + Sync + use<>> {
        let (bar, start) = (self.bar.clone(), Instant::now());
        std::io::stderr()
            .is_terminal()
            .then_some(move |progress: Progress| {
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
