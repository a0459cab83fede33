//! The command `info`.

use crate::Failure;
use crate::arguments::InfoArguments;
use crate::commands::Context;
use cm_curves::forms::{ClassGroup, Discriminant};
use cm_curves::{CmBuilder, DEFAULT_MEMORY_BUDGET, Error, Format, Invariant};
use serde_json::{Map, Value};

/// Beyond this |D| the class group takes more than a second or two, and is only estimated.
const ENUMERATED_DISCRIMINANT: u64 = 1 << 44;

fn strings<T: ToString>(items: &[T]) -> Value {
    items.iter().map(T::to_string).collect()
}

pub fn run(context: &Context<'_>, arguments: &InfoArguments) -> Result<(), Failure> {
    let format = context.format("info", &[])?;
    let value = context.discriminant(&arguments.discriminant.value)?;
    let discriminant = Discriminant::new(value)?;
    let primes = discriminant.prime_discriminants();
    let mut lines: Vec<(&str, Value)> = Vec::new();
    let scalar = |value: &dyn ToString| Value::from(value.to_string());
    lines.push(("discriminant", scalar(&value)));
    lines.push((
        "fundamental discriminant",
        scalar(&discriminant.fundamental()),
    ));
    lines.push(("conductor", scalar(&discriminant.conductor())));
    // The budget is what a build is to be compared with, and does not limit this description.
    let listing = context
        .controls
        .clone()
        .with_memory_budget(DEFAULT_MEMORY_BUDGET);
    if value.unsigned_abs() <= ENUMERATED_DISCRIMINANT {
        let group = ClassGroup::new_with(value, &listing)?;
        lines.push(("class number", scalar(&group.class_number())));
        lines.push(("class group", strings(&group.structure_with(&listing)?)));
    } else {
        lines.push((
            "estimated class number",
            scalar(&discriminant.estimated_class_number()),
        ));
    }
    let roots: Vec<String> = primes.iter().map(|q| format!("sqrt({q})")).collect();
    lines.push(("prime discriminants", strings(primes)));
    lines.push(("genus field", scalar(&format!("Q({})", roots.join(", ")))));
    lines.push(("genera", scalar(&(1u32 << (primes.len() - 1)))));
    lines.push(("usable invariants", strings(&Invariant::usable(value)?)));

    let builder = context.configure(CmBuilder::new(value));
    let orders = arguments
        .field_size
        .as_ref()
        .map(|size| builder.possible_orders(size))
        .transpose();
    let estimate = match &arguments.field_size {
        Some(size) if orders.is_ok() => builder.estimate_for(size),
        _ => builder.estimate(),
    };
    match estimate {
        Ok(estimate) => lines.extend([
            ("invariant", scalar(&estimate.invariant())),
            ("method", scalar(&estimate.method())),
            ("engine", scalar(&estimate.engine())),
            ("degrees", strings(estimate.degrees())),
            ("evaluations", scalar(&estimate.evaluations())),
            (
                "estimated precision bits",
                scalar(&estimate.precision_bits()),
            ),
            ("estimated memory bytes", scalar(&estimate.memory_bytes())),
            ("estimated seconds", scalar(&estimate.time().as_secs_f64())),
        ]),
        Err(
            error @ (Error::MemoryBudget { .. }
            | Error::TimeBudget { .. }
            | Error::PrecisionOutOfReach { .. }),
        ) => lines.push(("out of reach", scalar(&error))),
        Err(error) => return Err(error.into()),
    }
    if let Ok(Some(orders)) = &orders {
        lines.push(("possible orders", strings(orders)));
    }
    let text = if format == Format::Json {
        format!(
            "{:#}\n",
            Value::from(
                lines
                    .into_iter()
                    .map(|(name, value)| (name.replace(' ', "_"), value))
                    .collect::<Map<_, _>>()
            )
        )
    } else {
        lines
            .iter()
            .map(|(name, value)| format!("{name}: {}\n", plain(value)))
            .collect()
    };
    context.terminal.print(&text)?;
    // The description of D stands even where q has no curve.
    orders?;
    Ok(())
}

fn plain(value: &Value) -> String {
    match value {
        Value::Array(items) if items.is_empty() => "trivial".into(),
        Value::Array(items) => items.iter().map(plain).collect::<Vec<_>>().join(", "),
        _ => value.as_str().unwrap_or_default().into(),
    }
}
