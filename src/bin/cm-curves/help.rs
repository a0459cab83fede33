//! Each command's help, which shows of the shared options only those that bear on it.

use crate::arguments::Arguments;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Arg, Command, CommandFactory};
use cm_curves::Format;

const FORMATS: [&str; 6] = ["text", "json", "gp", "sage", "pem", "arkworks"];
const NUMBERS: &str = "Numbers may be decimal, 0x hexadecimal, or expressions such as 2^255-19.";
const ENGINES: [&str; 3] = ["invariant", "method", "engine"];

/// The command, how many of the formats it has, the options that it has no use for, and an example.
const PAGES: [(&str, usize, &[&[&str]], &str); 9] = [
    (
        "curve",
        6,
        &[&["seed"]],
        "-D -7857907 -q 2^255-19 --model minus-three",
    ),
    ("classpoly", 3, &[&["seed"]], "-D -40 --invariant weber"),
    ("roots", 2, &[&["seed"]], "-D -55 -q 59"),
    ("info", 2, &[&["seed"]], "-D -9563 -q 2393"),
    (
        "search",
        6,
        &[],
        "--bits 255 --cycle --two-adicity 32 --format arkworks",
    ),
    (
        "pairing",
        6,
        &[
            &ENGINES,
            &[
                "canonical",
                "model",
                "modulus",
                "pairing",
                "max_time",
                "max_memory",
            ],
        ],
        "--family bls12 --bits 381 --two-adicity 32",
    ),
    ("verify", 2, &[&ENGINES, &["seed"]], "curve.json --strict"),
    (
        "import",
        6,
        &[&ENGINES, &["seed"]],
        "parameters.pem --format arkworks",
    ),
    (
        "completions",
        0,
        &[
            &ENGINES,
            &["seed", "format", "threads", "max_time", "max_memory"],
        ],
        "bash > ~/.local/share/bash-completion/completions/cm-curves",
    ),
];

/// Every format is read, so that the command itself can say which it has.
fn with_formats(option: Arg, count: usize) -> Arg {
    let values = FORMATS
        .iter()
        .enumerate()
        .map(|(index, name)| PossibleValue::new(name).hide(index >= count));
    option.value_parser(PossibleValuesParser::new(values).try_map(|name| name.parse::<Format>()))
}

/// A command's own copy of a shared option takes the place of the one that it would inherit.
pub fn command() -> Command {
    let root = Arguments::command().mut_arg("format", |option| with_formats(option, FORMATS.len()));
    let shared: Vec<Arg> = root
        .get_arguments()
        .filter(|option| option.is_global_set())
        .cloned()
        .collect();
    PAGES
        .iter()
        .fold(root, |root, &(name, formats, unused, example)| {
            root.mut_subcommand(name, |command| {
                let command = command
                    .args(&shared)
                    .mut_arg("format", |option| with_formats(option, formats));
                let command = unused.concat().into_iter().fold(command, |command, id| {
                    command.mut_arg(id, |option| option.hide(true))
                });
                let numbers = if formats > 0 {
                    format!("\n\n{NUMBERS}")
                } else {
                    String::new()
                };
                command.after_help(format!("Example:\n  cm-curves {name} {example}{numbers}"))
            })
        })
}
