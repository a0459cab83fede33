//! The command `search`.

use crate::arguments::SearchArguments;
use crate::commands::{Context, discriminant};
use crate::{Failure, output};
use cm_curves::{CmBuilder, Controls, Curve, Error, Parameters, Search};

/// Results in a row that may lack the model before the search takes it for impossible.
const MODEL_TRIES: u32 = 200;

fn search(arguments: &SearchArguments, controls: &Controls) -> Result<Search, Failure> {
    let mut given = arguments
        .discriminant
        .as_ref()
        .map(discriminant)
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
                CmBuilder::for_order_with(size, order, controls)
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
        .or_else(|| Some(Search::mnt(arguments.mnt?, given?)));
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
    search = arguments.limit.into_iter().fold(search, Search::with_limit);
    let switches = [
        (arguments.cycle, Search::cycle as fn(Search) -> Search),
        (arguments.prime_order, Search::prime_order),
        (arguments.twist_secure, Search::twist_secure),
        (
            arguments.allow_weak || named_curve.is_some(),
            Search::allow_weak,
        ),
        (arguments.finish.montgomery, Search::montgomery),
    ];
    Ok(switches
        .into_iter()
        .filter(|(on, _)| *on)
        .fold(search, |search, (_, set)| set(search)))
}

pub fn run(
    context: &Context<'_>,
    arguments: &SearchArguments,
    text: &mut String,
) -> Result<(), Failure> {
    let (finish, format, count) = (
        &arguments.finish,
        context.shared.format,
        arguments.count.unwrap_or(1),
    );
    output::check(
        format,
        finish,
        u64::from(count) << u8::from(arguments.cycle),
    )?;
    let build = |found: Parameters| -> Result<Vec<Curve>, Error> {
        let partner = arguments.cycle.then(|| found.partner()).transpose()?;
        let curve = |parameters: &Parameters| {
            context
                .finish(parameters.builder(), finish)
                .build(parameters.field_size())
        };
        [&found].into_iter().chain(&partner).map(curve).collect()
    };
    let mut results = search(arguments, &context.controls)?
        .with_controls(context.controls.clone())
        .with_seed(context.shared.seed)
        .with_invariant(context.shared.invariant.unwrap_or_default())
        .run()?;
    let has_order = |result: &Result<Parameters, Error>| match (result, &arguments.order) {
        (Ok(found), Some(order)) => found.order() == order.magnitude(),
        _ => true,
    };
    let (mut found, mut misses, mut last_miss) = (Vec::new(), 0, None);
    let outcome = loop {
        if found.len() == count as usize {
            break Ok(());
        }
        match results.find(has_order).map(|result| result.and_then(build)) {
            None => break Err(last_miss.unwrap_or_else(|| results.exhaustion_error())),
            Some(Ok(curves)) => {
                found.push(curves);
                (misses, last_miss) = (0, None);
            }
            Some(Err(error @ Error::NoSuchModel { .. })) if misses < MODEL_TRIES => {
                (misses, last_miss) = (misses + 1, Some(error))
            }
            Some(Err(error)) => break Err(error),
        }
    };
    if !found.is_empty() {
        *text = output::curves(&found, arguments.count.is_some(), context, finish)?;
    }
    Ok(outcome?)
}
