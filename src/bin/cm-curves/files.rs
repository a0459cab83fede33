//! The commands `verify` and `import`, which read a file.

use crate::Failure;
use crate::arguments::{ImportArguments, Input, VerifyArguments};
use crate::commands::Context;
use crate::output::Printer;
use cm_curves::import::{self, Entry, Examined, Importer, MAX_BYTES};
use cm_curves::{Claim, Format};
use serde_json::json;
use std::io::Read;

fn entries(input: &Input) -> Result<Vec<Entry>, Failure> {
    let path = &input.file;
    let unreadable = |error: std::io::Error| {
        Failure::Refused(format!("cannot read {}: {error}", path.display()))
    };
    let source: Box<dyn Read> = if path.as_os_str() == "-" {
        Box::new(std::io::stdin())
    } else {
        Box::new(std::fs::File::open(path).map_err(unreadable)?)
    };
    let mut bytes = Vec::new();
    source
        .take(MAX_BYTES as u64 + 1)
        .read_to_end(&mut bytes)
        .map_err(unreadable)?;
    let mut entries = import::entries(bytes)?;
    if let Some(wanted) = &input.name {
        let names: Vec<&str> = entries.iter().filter_map(Entry::name).take(200).collect();
        let refusal = format!(
            "the file has no curve of that name; its names are: {}",
            names.join(", ")
        );
        entries.retain(|entry| {
            entry
                .name()
                .is_some_and(|name| name.eq_ignore_ascii_case(wanted))
        });
        if entries.is_empty() {
            return Err(Failure::Refused(refusal));
        }
    }
    Ok(entries)
}

/// Calls `take` with the heading and the outcome of each entry. A file of several goes on after a failure.
fn each(
    context: &Context<'_>,
    input: &Input,
    entries: &[Entry],
    mut take: impl FnMut(&str, Examined) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let importer = Importer::new().with_controls(context.controls.clone());
    let importer = input
        .max_discriminant
        .into_iter()
        .fold(importer, Importer::with_max_discriminant);
    let mut failures = 0;
    for (number, entry) in (1..).zip(entries) {
        let heading = match entry.name() {
            _ if entries.len() == 1 => String::new(),
            Some(name) => format!("curve {number} ({name}): "),
            None => format!("curve {number}: "),
        };
        match importer
            .examine(entry)
            .map_err(Failure::from)
            .and_then(|examined| take(&heading, examined))
        {
            Err(Failure::Refused(message)) if entries.len() > 1 => {
                context.terminal.say(&format!("error: {heading}{message}"));
                failures += 1;
            }
            outcome => outcome?,
        }
    }
    match failures {
        0 => Ok(()),
        _ => Err(Failure::Refused(format!(
            "{failures} of {} curves failed",
            entries.len()
        ))),
    }
}

pub fn verify(context: &Context<'_>, arguments: &VerifyArguments) -> Result<(), Failure> {
    let (format, entries) = (context.format("verify", &[])?, entries(&arguments.input)?);
    let (mut is_complete, mut is_first) = (true, true);
    each(context, &arguments.input, &entries, |heading, examined| {
        let verification = examined.verification();
        is_complete &= verification.is_complete();
        match format {
            Format::Json if entries.len() > 1 => context.terminal.print_item(
                &format!("{:#}", json!(verification)),
                std::mem::take(&mut is_first),
            ),
            Format::Json => context
                .terminal
                .print(&format!("{:#}\n", json!(verification))),
            _ => context.terminal.print(
                &verification
                    .to_string()
                    .lines()
                    .map(|line| format!("{heading}{line}\n"))
                    .collect::<String>(),
            ),
        }
    })?;
    if arguments.strict && !is_complete {
        return Err(Failure::Refused("not every claim was proved".into()));
    }
    Ok(())
}

pub fn import(context: &Context<'_>, arguments: &ImportArguments) -> Result<(), Failure> {
    let entries = entries(&arguments.input)?;
    let count = (entries.len() > 1).then(|| entries.len().try_into().unwrap_or(u32::MAX));
    let mut printer = Printer::new(
        context,
        arguments.additions.for_curves(context.shared.format),
        count,
        1,
    )?;
    let outcome = each(context, &arguments.input, &entries, |heading, examined| {
        let doubts = examined
            .verification()
            .findings()
            .iter()
            .filter(|finding| finding.is_claimed() && !finding.is_proved());
        for finding in
            doubts.filter(|finding| !matches!(finding.claim(), Claim::Other | Claim::Order))
        {
            context.note(&format!("{heading}{finding}"));
        }
        examined
            .verification()
            .errata()
            .iter()
            .for_each(|erratum| context.note(&format!("{heading}{erratum}")));
        printer.print([examined.into_curve()?])
    });
    printer.finish(outcome)
}
