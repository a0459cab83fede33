//! The command `pairing`.

use crate::Failure;
use crate::arguments::PairingArguments;
use crate::commands::Context;
use crate::output::Printer;
use cm_curves::CmBuilder;

pub fn run(context: &Context<'_>, arguments: &PairingArguments) -> Result<(), Failure> {
    let (family, finish) = (arguments.family, &arguments.finish);
    let mut printer = Printer::new(
        context,
        finish.additions.document(context.shared.format),
        arguments.count,
        1,
    )?;
    let search = match &arguments.parameter {
        Some(parameter) => family.with_parameter(parameter),
        None => family.with_bits(arguments.bits.unwrap_or_default()),
    };
    let search = search
        .two_adicity(arguments.two_adicity)
        .with_seed(context.shared.seed)
        .with_tower(finish.additions.tower())
        .with_builder(context.finish(CmBuilder::new(family.discriminant()), finish))
        .with_controls(context.controls.clone());
    let mut results = arguments
        .limit
        .into_iter()
        .fold(search, |search, limit| search.with_limit(limit))
        .run()?;
    let outcome = (0..arguments.count.unwrap_or(1)).try_for_each(|_| {
        let curve = results
            .next()
            .unwrap_or_else(|| Err(results.exhaustion_error()))?;
        printer.print([curve])
    });
    printer.finish(outcome)
}
