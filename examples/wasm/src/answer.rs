//! From a request to what the command line would print. The module and the native program share it.

use crate::request::{Command, Input, Request, Result, with, word};
use cm_curves::import::{Examined, Importer, entries};
use cm_curves::{CancelToken, Controls, EllipticCurve, Format, Progress};
use serde_json::{Value, json};

struct Work<'a> {
    request: Request,
    controls: Controls,
    note: &'a dyn Fn(&str),
}

/// Turns a request, which is JSON, into text. `note` gets what the command line puts on standard error.
pub fn answer(
    request: &str,
    on_progress: impl Fn(Progress) + Send + Sync + 'static,
    token: CancelToken,
    note: &dyn Fn(&str),
) -> Result<String> {
    let request = Request::parse(request)?;
    let controls = request
        .controls()?
        .with_progress(on_progress)
        .with_cancellation(token);
    let work = Work {
        request,
        controls,
        note,
    };
    let text = work.run()?;
    Ok(if work.request.is_short {
        text.trim_end().into()
    } else {
        text
    })
}

fn strings(items: &[impl ToString]) -> Value {
    items.iter().map(ToString::to_string).collect()
}

impl Work<'_> {
    fn run(&self) -> Result<String> {
        let (request, controls) = (&self.request, &self.controls);
        match request.command.unwrap_or(Command::Curve) {
            Command::Curve if request.supersingular => self.curves(None, || {
                Ok(vec![
                    request
                        .supersingular(controls)?
                        .build(request.field_size()?)?
                        .into(),
                ])
            }),
            Command::Curve => self.curves(None, || {
                Ok(vec![
                    request
                        .builder(controls)?
                        .build(request.field_size()?)?
                        .into(),
                ])
            }),
            Command::Search => {
                let (mut results, options) = (request.search(controls)?.run()?, request.options()?);
                results
                    .warning()
                    .iter()
                    .for_each(|warning| (self.note)(warning));
                self.curves(request.count()?, || {
                    Ok(results
                        .next_curves(&options)?
                        .into_iter()
                        .map(Into::into)
                        .collect())
                })
            }
            Command::Pairing => {
                let mut results = request.family(controls)?.run()?;
                self.curves(request.count()?, || {
                    Ok(vec![
                        results
                            .next()
                            .unwrap_or_else(|| Err(results.exhaustion_error()))?
                            .into(),
                    ])
                })
            }
            Command::Import => {
                let mut examined = self.examined()?.into_iter();
                let count = Some(examined.len()).filter(|&count| count > 1);
                self.curves(count, || {
                    examined
                        .next()
                        .into_iter()
                        .map(|found| Ok(found.into_curve()?))
                        .collect()
                })
            }
            Command::Verify => self.verify(),
            Command::Roots => self.roots(),
            Command::Orders => {
                let orders = match request.supersingular {
                    true => request
                        .supersingular(controls)?
                        .possible_orders(request.field_size()?)?,
                    false => request
                        .builder(controls)?
                        .possible_orders(request.field_size()?)?,
                };
                self.either(
                    strings(&orders),
                    orders.iter().map(|order| format!("{order}\n")).collect(),
                )
            }
            Command::Info => self.info(),
            Command::ClassPolynomial => {
                let builder = request.builder(controls)?;
                let polynomial = match &request.reduction {
                    Some(modulus) => builder.class_polynomial_modulo(&modulus.0)?,
                    None => builder.class_polynomial()?,
                };
                match request.format()? {
                    Format::Text | Format::Gp => Ok(format!("{polynomial}\n")),
                    _ => self.either(strings(polynomial.coefficients()), String::new()),
                }
            }
            Command::GenusDivisor => {
                Ok(format!("{}\n", request.builder(controls)?.genus_divisor()?))
            }
        }
    }

    /// For what has just these two formats.
    fn either(&self, json: Value, text: String) -> Result<String> {
        match self.request.format()? {
            Format::Json => Ok(format!("{json:#}\n")),
            Format::Text => Ok(text),
            _ => Err("this has the formats text and json, and no other".into()),
        }
    }

    /// One result, or `count` of them.
    fn curves(
        &self,
        count: Option<usize>,
        mut next: impl FnMut() -> Result<Vec<EllipticCurve>>,
    ) -> Result<String> {
        let document = self.request.document(&self.controls)?;
        document.check(
            count
                .unwrap_or(1)
                .saturating_mul(1 + usize::from(self.request.cycle)),
        )?;
        let mut results = Vec::new();
        for _ in 0..count.unwrap_or(1) {
            let mut curves = next()?;
            for curve in &mut curves {
                document
                    .complete(curve)?
                    .iter()
                    .for_each(|note| (self.note)(note));
            }
            results.push(curves);
        }
        if count.is_none() || self.request.format()? != Format::Json {
            return Ok(document.render(&results.concat())?);
        }
        let items = results
            .iter()
            .map(|curves| Ok(document.render(curves)?.trim_end().replace('\n', "\n  ")));
        Ok(format!(
            "[\n  {}\n]\n",
            items.collect::<Result<Vec<_>>>()?.join(",\n  ")
        ))
    }

    fn examined(&self) -> Result<Vec<Examined>> {
        let mut entries = match self
            .request
            .input
            .as_ref()
            .ok_or("give the file's text or bytes as the input")?
        {
            Input::Text(text) => entries(text)?,
            Input::Bytes(bytes) => entries(bytes)?,
        };
        if let Some(wanted) = &self.request.name {
            entries.retain(|entry| {
                entry
                    .name()
                    .is_some_and(|name| name.eq_ignore_ascii_case(wanted))
            });
        }
        if entries.is_empty() {
            return Err("the file has no curve of that name".into());
        }
        let importer = Importer::new().with_controls(self.controls.clone());
        let importer = with(
            importer,
            word(&self.request.max_discriminant, "maxDiscriminant")?,
            Importer::with_max_discriminant,
        );
        let each = entries
            .iter()
            .map(|entry| match (importer.examine(entry), entry.name()) {
                (Err(error), Some(name)) => Err(format!("{name}: {error}").into()),
                (outcome, _) => Ok(outcome?),
            });
        each.collect()
    }

    fn verify(&self) -> Result<String> {
        let all = self.examined()?;
        let mut records: Vec<Value> = all
            .iter()
            .map(|examined| json!(examined.verification()))
            .collect();
        let texts: Vec<String> = all
            .iter()
            .map(|examined| format!("{}\n", examined.verification()))
            .collect();
        self.either(
            if records.len() == 1 {
                records.remove(0)
            } else {
                records.into()
            },
            texts.join("\n"),
        )
    }

    fn roots(&self) -> Result<String> {
        let (request, size) = (&self.request, self.request.field_size()?);
        let roots = match request.supersingular {
            true => request.supersingular(&self.controls)?.j_invariants(size)?,
            false => request.builder(&self.controls)?.j_invariants(size)?,
        };
        let lines = roots.iter().map(|root| {
            if request.hex {
                format!("{root:#x}\n")
            } else {
                format!("{root}\n")
            }
        });
        self.either(json!(roots), lines.collect())
    }

    fn info(&self) -> Result<String> {
        let estimate = self.request.builder(&self.controls)?.estimate()?;
        let facts = [
            ("class_number", json!(estimate.class_number())),
            ("invariant", json!(estimate.invariant().to_string())),
            ("method", json!(estimate.method().to_string())),
            ("engine", json!(estimate.engine().to_string())),
            ("estimated_seconds", json!(estimate.time().as_secs_f64())),
        ];
        let lines = facts.iter().map(|(name, value)| {
            format!(
                "{}: {}\n",
                name.replace('_', " "),
                value.to_string().trim_matches('"')
            )
        });
        let text = lines.collect();
        self.either(facts.into_iter().collect(), text)
    }
}
