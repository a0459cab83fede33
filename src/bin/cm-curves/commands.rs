//! The commands `curve`, `classpoly`, `roots` and `verify`, and what all commands share.

use crate::arguments::{
    ClasspolyArguments, CurveArguments, FieldPolynomial, Finish, RootsArguments, Shared,
    VerifyArguments,
};
use crate::output::Printer;
use crate::terminal::Terminal;
use crate::{Failure, work};
use cm_curves::genus::GenusInteger;
use cm_curves::integer::PrimePower;
use cm_curves::num_integer::Integer;
use cm_curves::num_traits::Signed;
use cm_curves::{BigInt, CmBuilder, Controls, EllipticCurve, Format, Invariant, Verifier};
use serde_json::{Value, json};
use std::io::Read;

/// Far above the JSON of any curves that a search prints.
const MAX_INPUT_BYTES: u64 = 1 << 26;

pub struct Context<'a> {
    pub shared: &'a Shared,
    /// The memory budget and the progress line.
    pub controls: Controls,
    pub terminal: &'a Terminal,
}

impl Context<'_> {
    pub fn note(&self, message: &str) {
        self.terminal.say(&format!("note: {message}"));
    }

    /// Papers often give D as a positive number.
    pub fn discriminant(&self, given: &BigInt) -> Result<i64, Failure> {
        let mut value = given.clone();
        if given.is_positive() {
            value = if (-given).mod_floor(&4.into()) <= 1.into() {
                -given
            } else {
                given * -4
            };
            self.note(&format!("reading D = {given} as {value}"));
        }
        i64::try_from(value).map_err(|_| Failure::Refused("|D| must be below 2^63".into()))
    }

    pub fn configure(&self, builder: CmBuilder) -> CmBuilder {
        builder
            .with_controls(self.controls.clone())
            .with_invariant(self.shared.invariant.unwrap_or_default())
            .with_method(self.shared.method)
            .with_engine(self.shared.engine)
    }

    pub fn finish(&self, builder: CmBuilder, finish: &Finish) -> CmBuilder {
        let builder =
            with_polynomial(self.configure(builder), &finish.field).with_model(finish.model.into());
        if finish.canonical {
            builder.canonical()
        } else {
            builder
        }
    }

    /// The format, if it is text, JSON or one of `others`.
    pub fn format(&self, command: &str, others: &[Format]) -> Result<Format, Failure> {
        let format = self.shared.format;
        if matches!(format, Format::Text | Format::Json) || others.contains(&format) {
            return Ok(format);
        }
        Err(Failure::Usage(format!(
            "{command} has the formats text, json{}",
            if others.is_empty() {
                " and no other"
            } else {
                " and gp"
            }
        )))
    }
}

fn with_polynomial(builder: CmBuilder, field: &FieldPolynomial) -> CmBuilder {
    field
        .modulus
        .iter()
        .fold(builder, |builder, modulus| builder.with_modulus(modulus))
}

pub fn curve(context: &Context<'_>, arguments: &CurveArguments) -> Result<(), Failure> {
    let printer = Printer::showing_all(context, &arguments.finish.additions, None)?;
    let size = &arguments.field_size;
    let order = arguments
        .order
        .clone()
        .or_else(|| Some(size + 1 - arguments.trace.as_ref()?));
    let builder = match &arguments.discriminant {
        Some(value) => order.iter().fold(
            CmBuilder::new(context.discriminant(value)?),
            CmBuilder::with_order,
        ),
        None => {
            CmBuilder::for_order_with(size, order.clone().unwrap_or_default(), &context.controls)?
        }
    };
    let builder = arguments
        .subgroup
        .iter()
        .fold(builder, CmBuilder::with_subgroup);
    let builder = context.finish(builder, &arguments.finish);
    let curve = if let Some(folder) = &arguments.work.folder {
        let job = builder.job(size)?;
        let Some(whole) = work::run(context, &job, folder, &arguments.work)? else {
            return Ok(());
        };
        job.finish(whole)?
    } else {
        builder.build(size)?
    };
    if let Some(prime) = arguments.subgroup.as_ref().filter(|_| order.is_none()) {
        let orders = builder.possible_orders(size)?.into_iter();
        let fitting: Vec<String> = orders
            .filter(|order| order.is_multiple_of(prime.magnitude()))
            .map(|order| order.to_string())
            .collect();
        if fitting.len() > 1 {
            context.note(&format!(
                "the subgroup's order divides the orders {}; this is the least prime one, or else the least, and --order picks another",
                fitting.join(", ")
            ));
        }
    }
    printer.only(curve)
}

pub fn classpoly(context: &Context<'_>, arguments: &ClasspolyArguments) -> Result<(), Failure> {
    let format = context.format("classpoly", &[Format::Gp])?;
    let value = context.discriminant(&arguments.discriminant.value)?;
    let builder = context
        .configure(CmBuilder::new(value))
        .with_invariant(context.shared.invariant.unwrap_or(Invariant::J));
    if let Some(prime) = &arguments.prime
        && PrimePower::new_with(prime, &context.controls)?.exponent() > 1
    {
        return Err(Failure::Refused("--mod needs a prime".into()));
    }
    if arguments.work.folder.is_some() && (arguments.genus || arguments.prime.is_none()) {
        return Err(Failure::Usage("--work needs --mod, and not --genus".into()));
    }
    let strings = |numbers: &[BigInt]| numbers.iter().map(BigInt::to_string).collect::<Vec<_>>();
    let mut record = json!({ "discriminant": value.to_string() });
    let (invariant, polynomial) = if arguments.genus && arguments.prime.is_none() {
        let divisor = builder.genus_divisor()?;
        let parts = divisor.coefficients().iter().map(GenusInteger::parts);
        record["prime_discriminants"] = divisor
            .field()
            .prime_discriminants()
            .iter()
            .map(i64::to_string)
            .collect();
        record["coefficients"] = parts
            .map(|(b, star)| json!({ "beta": strings(&b), "beta_star": strings(&star) }))
            .collect();
        (
            divisor.invariant(),
            if format == Format::Gp {
                format!("{divisor:#}")
            } else {
                divisor.to_string()
            },
        )
    } else {
        let polynomial = match &arguments.prime {
            Some(prime) if arguments.genus => builder
                .genus_divisor()?
                .modulo_with(prime, &context.controls)?,
            Some(prime) => match &arguments.work.folder {
                Some(folder) => {
                    let job = builder.polynomial_job(prime)?;
                    let Some(whole) = work::run(context, &job, folder, &arguments.work)? else {
                        return Ok(());
                    };
                    job.finish_polynomial(whole)?
                }
                None => builder.class_polynomial_modulo(prime)?,
            },
            None => builder.class_polynomial()?,
        };
        if let Some(prime) = &arguments.prime {
            record["p"] = prime.to_string().into();
        }
        // Writing out the digits is slow enough to do only once.
        if format == Format::Json {
            record["coefficients"] = strings(polynomial.coefficients()).into();
        }
        (
            polynomial.invariant(),
            if format == Format::Json {
                String::new()
            } else {
                polynomial.to_string()
            },
        )
    };
    if matches!(
        context.shared.invariant,
        Some(Invariant::Auto | Invariant::DoubleEta | Invariant::Atkin)
    ) && format != Format::Json
    {
        context.note(&format!("the invariant is {invariant}"));
    }
    record["invariant"] = invariant.to_string().into();
    context.terminal.print(&if format == Format::Json {
        format!("{record:#}\n")
    } else {
        polynomial + "\n"
    })
}

pub fn roots(context: &Context<'_>, arguments: &RootsArguments) -> Result<(), Failure> {
    let format = context.format("roots", &[])?;
    let builder = context.configure(CmBuilder::new(
        context.discriminant(&arguments.discriminant.value)?,
    ));
    let roots = with_polynomial(builder, &arguments.field).j_invariants(&arguments.field_size)?;
    context.terminal.print(&match format {
        Format::Json => format!("{:#}\n", json!(roots)),
        _ => roots.iter().map(|root| format!("{root}\n")).collect(),
    })
}

pub fn verify(context: &Context<'_>, arguments: &VerifyArguments) -> Result<(), Failure> {
    let format = context.format("verify", &[])?;
    let path = &arguments.file;
    let unreadable = |error: std::io::Error| {
        Failure::Refused(format!("cannot read {}: {error}", path.display()))
    };
    let input: Box<dyn Read> = if path.as_os_str() == "-" {
        Box::new(std::io::stdin())
    } else {
        Box::new(std::fs::File::open(path).map_err(unreadable)?)
    };
    let mut bytes = Vec::new();
    if input
        .take(MAX_INPUT_BYTES + 1)
        .read_to_end(&mut bytes)
        .map_err(unreadable)? as u64
        > MAX_INPUT_BYTES
    {
        return Err(Failure::Refused(format!(
            "{} is larger than 64 MiB",
            path.display()
        )));
    }
    let curves = EllipticCurve::all_from_json_with(bytes, &context.controls)?;
    let verifier = Verifier::new().with_controls(context.controls.clone());
    let (mut blocks, mut records, mut complete) = (Vec::new(), Vec::new(), true);
    for (number, curve) in (1..).zip(&curves) {
        let heading = if curves.len() > 1 {
            format!("curve {number}: ")
        } else {
            String::new()
        };
        let verification = verifier
            .verify_any(curve)
            .map_err(|error| Failure::Refused(format!("{heading}{error}")))?;
        complete &= verification.is_complete();
        blocks.push(
            verification
                .to_string()
                .lines()
                .map(|line| format!("{heading}{line}\n"))
                .collect::<String>(),
        );
        let findings = verification.findings().iter().map(|finding| {
            (
                finding.claim().to_string(),
                json!({ "proved": finding.is_proved(), "reason": finding.reason() }),
            )
        });
        records.push(findings.collect::<Value>());
    }
    context.terminal.print(&match (format, &records[..]) {
        (Format::Json, [record]) => format!("{record:#}\n"),
        (Format::Json, _) => format!("{:#}\n", Value::from(records)),
        _ => blocks.concat(),
    })?;
    if arguments.strict && !complete {
        return Err(Failure::Refused("not every claim was proved".into()));
    }
    Ok(())
}
