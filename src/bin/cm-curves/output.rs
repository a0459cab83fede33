//! Finished curves in each format.

use crate::Failure;
use crate::arguments::{Finish, Format};
use cm_curves::field::FieldElement;
use cm_curves::{BigUint, Curve};
use serde::Serialize;
use serde_json::{Map, Value};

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

/// Sections that follow a curve, each with its named values as text and as JSON.
type Extras = Vec<(&'static str, Vec<(&'static str, String, Value)>)>;

fn extras(curve: &Curve, finish: &Finish) -> Result<Extras, Failure> {
    let mut sections = Extras::new();
    if finish.montgomery {
        let (montgomery, edwards) = (curve.montgomery()?, curve.twisted_edwards()?);
        let entries = |constants: &[(&'static str, &FieldElement)],
                       generator: Option<(&FieldElement, &FieldElement)>| {
            let point = generator
                .into_iter()
                .flat_map(|(x, y)| [("Gx", x), ("Gy", y)]);
            constants
                .iter()
                .copied()
                .chain(point)
                .map(|(name, value)| (name, value.to_string(), element(value)))
                .collect()
        };
        let constants = [
            ("A", montgomery.a()),
            ("B", montgomery.b()),
            ("shift", montgomery.shift()),
        ];
        sections.push(("montgomery", entries(&constants, montgomery.generator())));
        sections.push((
            "twisted edwards",
            entries(
                &[("a", edwards.a()), ("d", edwards.d())],
                edwards.generator(),
            ),
        ));
    }
    if finish.report {
        let entries = curve
            .report()?
            .entries()
            .into_iter()
            .map(|(name, value)| (name, value.clone(), value.into()));
        sections.push(("report", entries.collect()));
    }
    Ok(sections)
}

fn text(curve: &Curve, finish: &Finish) -> Result<String, Failure> {
    let mut text = format!("{curve}\n");
    for (section, entries) in extras(curve, finish)? {
        text += &format!("\n{section}\n");
        text.extend(
            entries
                .iter()
                .map(|(name, value, _)| format!("  {name}: {value}\n")),
        );
    }
    Ok(text)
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
    fn curve(curve: &'a Curve, finish: &Finish) -> Result<Self, Failure> {
        let key = |name: &str| name.replace(' ', "_");
        let sections = extras(curve, finish)?.into_iter();
        let sections = sections.map(|(name, entries)| {
            (
                key(name),
                entries
                    .into_iter()
                    .map(|(name, _, value)| (key(name), value))
                    .collect(),
            )
        });
        Ok(Self::Curve {
            curve,
            extras: sections.collect(),
        })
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
    format: Format,
    finish: &Finish,
) -> Result<String, Failure> {
    if format == Format::Json {
        let result = |curves| {
            Ok(Json::group(
                <[Curve]>::iter(curves)
                    .map(|curve| Json::curve(curve, finish))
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
            Format::Pem => curve.to_pem()?,
            Format::Arkworks if curves.len() > 1 => {
                format!("pub mod curve{number} {{\n{}}}\n", curve.to_arkworks()?)
            }
            Format::Arkworks => curve.to_arkworks()?,
            Format::Text | Format::Json => text(curve, finish)?,
        });
    }
    Ok(blocks.join("\n"))
}
