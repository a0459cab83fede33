//! The command line of `cm-curves`.

mod arguments;
mod commands;
mod files;
mod help;
mod info;
mod output;
mod pairing;
mod search;
mod terminal;
mod values;
mod work;

use arguments::{Arguments, Command};
use clap::FromArgMatches;
use cm_curves::{Controls, DEFAULT_MEMORY_BUDGET};
use std::process::ExitCode;
use terminal::Terminal;

/// Why a command did not finish.
enum Failure {
    /// Exit status 1.
    Refused(String),
    /// Exit status 2.
    Usage(String),
    /// Nobody reads the output any more, which is no error.
    Unheard,
}

impl From<cm_curves::Error> for Failure {
    fn from(error: cm_curves::Error) -> Self {
        let cure = match error {
            cm_curves::Error::MemoryBudget { .. } | cm_curves::Error::TooManyRoots { .. } => {
                " (the budget is set with --max-memory)"
            }
            cm_curves::Error::TimeBudget { .. } => {
                " (the budget is set with --max-time, and a job with --work)"
            }
            cm_curves::Error::UnknownOrder { .. } => " (the bound is set with --max-discriminant)",
            _ => "",
        };
        Self::Refused(format!("{error}{cure}"))
    }
}

fn run(arguments: &Arguments, terminal: &Terminal) -> Result<(), Failure> {
    let shared = &arguments.shared;
    if let Some(threads) = shared.threads {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads.into())
            .use_current_thread()
            .build_global();
        pool.map_err(|error| Failure::Refused(format!("cannot start {threads} threads: {error}")))?;
    }
    let controls =
        Controls::new().with_memory_budget(shared.max_memory.unwrap_or(DEFAULT_MEMORY_BUDGET));
    let controls = terminal
        .callback()
        .into_iter()
        .fold(controls, Controls::with_progress);
    let controls = shared
        .max_time
        .into_iter()
        .fold(controls, Controls::with_time_budget);
    let context = &commands::Context {
        shared,
        controls,
        terminal,
    };
    match &arguments.command {
        Command::Curve(arguments) => commands::curve(context, arguments),
        Command::Classpoly(arguments) => commands::classpoly(context, arguments),
        Command::Roots(arguments) => commands::roots(context, arguments),
        Command::Info(arguments) => info::run(context, arguments),
        Command::Search(arguments) => search::run(context, arguments),
        Command::Pairing(arguments) => pairing::run(context, arguments),
        Command::Verify(arguments) => files::verify(context, arguments),
        Command::Import(arguments) => files::import(context, arguments),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut help::command(), "cm-curves", &mut script);
            terminal.print(&String::from_utf8_lossy(&script))
        }
    }
}

fn main() -> ExitCode {
    let arguments = Arguments::from_arg_matches(&help::command().get_matches());
    let (arguments, terminal) = (
        arguments.unwrap_or_else(|error| error.exit()),
        Terminal::new(),
    );
    match run(&arguments, &terminal).and(terminal.close()) {
        Ok(()) | Err(Failure::Unheard) => ExitCode::SUCCESS,
        Err(Failure::Refused(message)) => {
            terminal.say(&format!("error: {message}"));
            ExitCode::FAILURE
        }
        Err(Failure::Usage(message)) => help::command()
            .error(clap::error::ErrorKind::ArgumentConflict, message)
            .exit(),
    }
}
