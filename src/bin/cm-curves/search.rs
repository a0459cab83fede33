//! The command `search`.

use crate::Failure;
use crate::arguments::SearchArguments;
use crate::commands::Context;
use crate::output::Printer;
use cm_curves::Search;

fn search(arguments: &SearchArguments, context: &Context<'_>) -> Result<Search, Failure> {
    let given = arguments
        .discriminant
        .as_ref()
        .map(|given| context.discriminant(given))
        .transpose()?;
    let named_curve = arguments.field_size.as_ref().zip(arguments.order.as_ref());
    if named_curve.is_some() && !arguments.cycle {
        return Err(Failure::Usage(
            "-q with --order leaves nothing to search for; use curve, or add --cycle".into(),
        ));
    }
    let goal = (arguments.bits.map(Search::bits))
        .or_else(|| named_curve.map(|(size, order)| Search::cycle_through(size, order)))
        .or_else(|| arguments.field_size.as_ref().map(Search::field))
        .or_else(|| arguments.order.as_ref().map(Search::order))
        .or_else(|| {
            Some(Search::cocks_pinch(
                arguments.subgroup.as_ref()?,
                arguments.embedding_degree?,
            ))
        })
        .or_else(|| Some(Search::mnt(arguments.mnt?, given?)))
        .or_else(|| given.filter(|_| arguments.freeman).map(Search::freeman));
    let mut search = goal.ok_or_else(|| Failure::Usage("say what to search for".into()))?;
    search = search
        .with_factors(&arguments.factors)
        .min_class_number(arguments.min_class_number)
        .two_adicity(arguments.two_adicity)
        .with_model(arguments.finish.model.into());
    search = given.into_iter().fold(search, Search::with_discriminant);
    search = arguments
        .max_cofactor
        .into_iter()
        .fold(search, Search::max_cofactor);
    search = arguments.trace.iter().fold(search, Search::with_trace);
    search = arguments
        .divisible_by
        .iter()
        .fold(search, Search::divisible_by);
    search = arguments.limit.into_iter().fold(search, Search::with_limit);
    let switches = [
        (arguments.cycle, Search::cycle as fn(Search) -> Search),
        (arguments.prime_order, Search::prime_order),
        (arguments.twist_secure, Search::twist_secure),
        (arguments.allow_weak, Search::allow_weak),
        (arguments.finish.additions.montgomery, Search::montgomery),
    ];
    Ok(switches
        .into_iter()
        .filter(|(on, _)| *on)
        .fold(search, |search, (_, set)| set(search)))
}

pub fn run(context: &Context<'_>, arguments: &SearchArguments) -> Result<(), Failure> {
    let finish = &arguments.finish;
    let document = finish.additions.for_search(context.shared.format);
    let mut printer = Printer::new(
        context,
        document,
        arguments.count,
        1 + usize::from(arguments.cycle),
    )?;
    let mut results = search(arguments, context)?
        .with_controls(context.controls.clone())
        .with_seed(context.shared.seed)
        .with_invariant(context.shared.invariant.unwrap_or_default())
        .run()?;
    results
        .warning()
        .iter()
        .for_each(|warning| context.note(warning));
    let outcome = (0..arguments.count.unwrap_or(1)).try_for_each(|_| {
        printer.print(results.next_curves(|builder| context.finish(builder, finish))?)
    });
    printer.finish(outcome)
}
