//! The command line of `cm-curves`.

mod arguments;
mod commands;
mod info;
mod output;
mod search;
mod terminal;
mod work;

use arguments::{Arguments, Command};
use clap::{CommandFactory, Parser};
use cm_curves::{Controls, DEFAULT_MEMORY_BUDGET};
use std::io::{ErrorKind, Write};
use std::process::ExitCode;

/// Why a command did not finish.
enum Failure {
    /// Exit status 1.
    Refused(String),
    /// Exit status 2.
    Usage(String),
}

impl From<cm_curves::Error> for Failure {
    fn from(error: cm_curves::Error) -> Self {
        let cure = match error {
            cm_curves::Error::MemoryBudget { .. } => " (the budget is set with --max-memory)",
            cm_curves::Error::TimeBudget { .. } => {
                " (the budget is set with --max-time, and a job with --work)"
            }
            _ => "",
        };
        Self::Refused(format!("{error}{cure}"))
    }
}

fn run(arguments: &Arguments, output: &mut String) -> Result<(), Failure> {
    let shared = &arguments.shared;
    if let Some(threads) = shared.threads {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads.into())
            .use_current_thread()
            .build_global();
        pool.map_err(|error| Failure::Refused(format!("cannot start {threads} threads: {error}")))?;
    }
    let progress = terminal::ProgressLine::new();
    let controls =
        Controls::new().with_memory_budget(shared.max_memory.unwrap_or(DEFAULT_MEMORY_BUDGET));
    let controls = progress
        .callback()
        .into_iter()
        .fold(controls, Controls::with_progress);
    let controls = shared
        .max_time
        .into_iter()
        .fold(controls, Controls::with_time_budget);
    let context = &commands::Context { shared, controls };
    match &arguments.command {
        Command::Curve(arguments) => commands::curve(context, arguments, output),
        Command::Classpoly(arguments) => commands::classpoly(context, arguments, output),
        Command::Roots(arguments) => commands::roots(context, arguments, output),
        Command::Info(arguments) => info::run(context, arguments, output),
        Command::Search(arguments) => search::run(context, arguments, output),
        Command::Verify(arguments) => commands::verify(context, arguments, output),
    }
}

fn main() -> ExitCode {
    // Output is gathered, so that it never meets the progress line; a search that ends early still
    // prints what it found.
    let mut output = String::new();
    let outcome = run(&Arguments::parse(), &mut output);
    let mut stdout = std::io::stdout().lock();
    let written = match stdout
        .write_all(output.as_bytes())
        .and_then(|()| stdout.flush())
    {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(Failure::Refused(format!(
            "cannot write the output: {error}"
        ))),
        _ => Ok(()),
    };
    match outcome.and(written) {
        Ok(()) => ExitCode::SUCCESS,
        Err(Failure::Refused(message)) => {
            terminal::say(&format!("error: {message}"));
            ExitCode::FAILURE
        }
        Err(Failure::Usage(message)) => Arguments::command()
            .error(clap::error::ErrorKind::ArgumentConflict, message)
            .exit(),
    }
}
