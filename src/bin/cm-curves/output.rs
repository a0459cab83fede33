//! Finished curves in each format.

use crate::Failure;
use crate::arguments::{Finish, Format};
use crate::commands::Context;
use cm_curves::field::FieldElement;
use cm_curves::{BigUint, Controls, Curve, EmbeddingDegree, Report};
use serde::Serialize;
use serde_json::{Map, Value, json};

/// Refuses, before any work, what the format cannot hold.
pub fn check(format: Format, finish: &Finish, curves: u64) -> Result<(), Failure> {
    if (finish.report || finish.montgomery) && !matches!(format, Format::Text | Format::Json) {
        return Err(Failure::Usage(
            "--report and --montgomery need the format text or json".into(),
        ));
    }
    if curves > 2 && !matches!(format, Format::Text | Format::Json | Format::Pem) {
        return Err(Failure::Usage(
            "more than two curves need the format text, json or pem".into(),
        ));
    }
    Ok(())
}

pub fn element(element: &FieldElement) -> Value {
    match element.coefficients() {
        [value] => value.to_string().into(),
        values => values.iter().map(BigUint::to_string).collect(),
    }
}

type Entries = Vec<(&'static str, FieldElement)>;

/// The named constants and the generator of the Montgomery and the twisted Edwards model.
fn models(curve: &Curve, controls: &Controls) -> Result<[(&'static str, Entries); 2], Failure> {
    let (montgomery, edwards) = (
        curve.montgomery_with(controls)?,
        curve.twisted_edwards_with(controls)?,
    );
    let entries = |constants: &[(&'static str, &FieldElement)],
                   generator: Option<(&FieldElement, &FieldElement)>| {
        let point = generator
            .into_iter()
            .flat_map(|(x, y)| [("Gx", x), ("Gy", y)]);
        constants
            .iter()
            .copied()
            .chain(point)
            .map(|(name, value)| (name, value.clone()))
            .collect()
    };
    let constants = [
        ("A", montgomery.a()),
        ("B", montgomery.b()),
        ("shift", montgomery.shift()),
    ];
    Ok([
        ("montgomery", entries(&constants, montgomery.generator())),
        (
            "twisted edwards",
            entries(
                &[("a", edwards.a()), ("d", edwards.d())],
                edwards.generator(),
            ),
        ),
    ])
}

fn text(curve: &Curve, finish: &Finish, controls: &Controls) -> Result<String, Failure> {
    let mut text = format!("{curve}\n");
    for (model, entries) in finish
        .montgomery
        .then(|| models(curve, controls))
        .transpose()?
        .into_iter()
        .flatten()
    {
        text += &format!("\n{model}\n");
        text.extend(
            entries
                .iter()
                .map(|(name, value)| format!("  {name}: {value}\n")),
        );
    }
    if finish.report {
        text += "\nreport\n";
        text.extend(
            curve
                .report_with(controls)?
                .to_string()
                .lines()
                .map(|line| format!("  {line}\n")),
        );
    }
    Ok(text)
}

/// What is unknown is null.
fn report_json(report: &Report) -> Value {
    let (exact, least) = match report.embedding_degree() {
        EmbeddingDegree::Exactly(degree) => (Some(degree), Some(degree)),
        EmbeddingDegree::AtLeast(bound) => (None, Some(bound)),
        _ => (None, None),
    };
    let factors = report
        .twist_factors()
        .iter()
        .map(|(prime, exponent)| json!({ "prime": prime.to_string(), "exponent": exponent }));
    json!({
        "subgroup_order": report.subgroup_order().map(BigUint::to_string),
        "embedding_degree": exact.map(BigUint::to_string),
        "embedding_degree_at_least": least.map(BigUint::to_string),
        "twist_order": report.twist_order().to_string(),
        "twist_factors": factors.collect::<Value>(),
        "twist_unfactored": report.twist_unfactored().to_string(),
        "anomalous": report.is_anomalous(),
        "class_number": report.class_number().map(|number| number.to_string()),
        "generic_attack_bits": report.generic_attack_bits(),
    })
}

#[derive(Serialize)]
#[serde(untagged)]
enum Json<'a> {
    Curve {
        #[serde(flatten)]
        curve: &'a Curve,
        #[serde(flatten)]
        extras: Map<String, Value>,
    },
    Array(Vec<Json<'a>>),
}

impl<'a> Json<'a> {
    fn curve(curve: &'a Curve, finish: &Finish, controls: &Controls) -> Result<Self, Failure> {
        let mut extras = Map::new();
        for (model, entries) in finish
            .montgomery
            .then(|| models(curve, controls))
            .transpose()?
            .into_iter()
            .flatten()
        {
            extras.insert(
                model.replace(' ', "_"),
                entries
                    .iter()
                    .map(|(name, value)| (*name, element(value)))
                    .collect(),
            );
        }
        if finish.report {
            extras.insert("report".into(), report_json(&curve.report_with(controls)?));
        }
        Ok(Self::Curve { curve, extras })
    }

    fn group(mut members: Vec<Self>, as_array: bool) -> Self {
        if as_array || members.len() != 1 {
            Self::Array(members)
        } else {
            members.remove(0)
        }
    }
}

/// Results, each a curve or a cycle. `as_array` wraps even a single one in JSON.
pub fn curves(
    results: &[Vec<Curve>],
    as_array: bool,
    context: &Context<'_>,
    finish: &Finish,
) -> Result<String, Failure> {
    let (format, controls) = (context.shared.format, &context.controls);
    for curve in results.iter().flatten() {
        curve.subgroup_with(controls)?;
    }
    if format == Format::Json {
        let result = |curves| {
            Ok(Json::group(
                <[Curve]>::iter(curves)
                    .map(|curve| Json::curve(curve, finish, controls))
                    .collect::<Result<_, _>>()?,
                false,
            ))
        };
        let json = Json::group(
            results
                .iter()
                .map(Vec::as_slice)
                .map(result)
                .collect::<Result<_, Failure>>()?,
            as_array,
        );
        return serde_json::to_string_pretty(&json)
            .map(|text| text + "\n")
            .map_err(|error| Failure::Refused(error.to_string()));
    }
    let curves: Vec<&Curve> = results.iter().flatten().collect();
    let mut blocks = Vec::new();
    for (number, curve) in (1..).zip(&curves) {
        // Scripts reuse their names, so with two curves each is kept under a number as well.
        let generator = if curve.subgroup().is_some() {
            format!(" G{number} = G;")
        } else {
            String::new()
        };
        let kept = if curves.len() > 1 {
            format!("E{number} = E; N{number} = N;{generator}\n")
        } else {
            String::new()
        };
        blocks.push(match format {
            Format::Gp => curve.to_gp() + &kept,
            Format::Sage => curve.to_sage() + &kept,
            Format::Pem => curve.to_pem_with(controls)?,
            Format::Arkworks if curves.len() > 1 => {
                format!(
                    "pub mod curve{number} {{\n{}}}\n",
                    curve.to_arkworks_with(controls)?
                )
            }
            Format::Arkworks => curve.to_arkworks_with(controls)?,
            Format::Text | Format::Json => text(curve, finish, controls)?,
        });
    }
    Ok(blocks.join("\n"))
}
