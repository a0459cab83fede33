//! The command `search`.

use crate::Failure;
use crate::arguments::SearchArguments;
use crate::commands::Context;
use crate::output::Printer;
use cm_curves::{CmBuilder, EllipticCurve, Error, Parameters, Search};

/// Results in a row that may lack the model before the search takes it for impossible.
const MODEL_TRIES: usize = 200;

fn search(arguments: &SearchArguments, context: &Context<'_>) -> Result<Search, Failure> {
    let mut given = arguments
        .discriminant
        .as_ref()
        .map(|given| context.discriminant(given))
        .transpose()?;
    let named_curve = arguments.field_size.as_ref().zip(arguments.order.as_ref());
    if let Some((size, order)) = named_curve {
        if !arguments.cycle {
            return Err(Failure::Usage(
                "-q with --order leaves nothing to search for; use curve, or add --cycle".into(),
            ));
        }
        given = Some(given.map_or_else(
            || {
                CmBuilder::for_order_with(size, order, &context.controls)
                    .map(|builder| builder.discriminant())
            },
            Ok,
        )?);
    }
    let goal = (arguments.bits.map(Search::bits))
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
        (
            arguments.allow_weak || named_curve.is_some(),
            Search::allow_weak,
        ),
        (arguments.finish.additions.montgomery, Search::montgomery),
    ];
    Ok(switches
        .into_iter()
        .filter(|(on, _)| *on)
        .fold(search, |search, (_, set)| set(search)))
}

pub fn run(context: &Context<'_>, arguments: &SearchArguments) -> Result<(), Failure> {
    let finish = &arguments.finish;
    let mut printer = Printer::new(
        context,
        &finish.additions,
        arguments.count,
        1 + u64::from(arguments.cycle),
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
    let has_order = |result: &Result<Parameters, Error>| match (result, &arguments.order) {
        (Ok(found), Some(order)) => found.order() == order.magnitude(),
        _ => true,
    };
    let outcome = (0..arguments.count.unwrap_or(1)).try_for_each(|_| {
        let build = |found: Parameters| -> Result<Vec<EllipticCurve>, Error> {
            let partner = arguments.cycle.then(|| found.partner()).transpose()?;
            let curve = |parameters: &Parameters| {
                let builder = context.finish(parameters.builder(), finish);
                printer.with_pairing(builder.build(parameters.field_size())?)
            };
            [&found].into_iter().chain(&partner).map(curve).collect()
        };
        let mut miss = None;
        for found in results.by_ref().filter(has_order).take(MODEL_TRIES) {
            match found.and_then(build) {
                Err(error @ Error::NoSuchModel { .. }) => miss = Some(error),
                curves => return printer.print(curves?),
            }
        }
        Err(miss.unwrap_or_else(|| results.exhaustion_error()).into())
    });
    printer.finish(outcome)
}
