//! The commands `curve`, `classpoly` and `roots`, and what all commands share.

use crate::arguments::{
    ClasspolyArguments, CurveArguments, FieldPolynomial, Finish, RootsArguments, Shared,
};
use crate::output::Printer;
use crate::terminal::Terminal;
use crate::{Failure, work};
use cm_curves::forms::Discriminant;
use cm_curves::genus::GenusInteger;
use cm_curves::num_integer::Integer;
use cm_curves::num_traits::Signed;
use cm_curves::supersingular::SupersingularBuilder;
use cm_curves::{BigInt, CmBuilder, Controls, Format, Invariant, Method};
use serde_json::json;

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
        let value = Discriminant::reading(given)?;
        if given.is_positive() {
            self.note(&format!("reading D = {given} as {value}"));
        }
        Ok(value)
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

    /// It takes roots of the Hilbert class polynomial alone.
    fn supersingular(
        &self,
        discriminant: Option<&BigInt>,
        field: &FieldPolynomial,
    ) -> Result<SupersingularBuilder, Failure> {
        let Shared {
            invariant,
            method,
            engine,
            ..
        } = *self.shared;
        if !matches!(invariant, None | Some(Invariant::Auto | Invariant::J))
            || !matches!(method, Method::Auto | Method::Full)
        {
            return Err(Failure::Refused(
                "supersingular curves come from the invariant j and the method full alone".into(),
            ));
        }
        let builder = SupersingularBuilder::new()
            .with_controls(self.controls.clone())
            .with_engine(engine);
        let builder = field
            .modulus
            .iter()
            .fold(builder, SupersingularBuilder::with_modulus);
        let discriminant = discriminant
            .map(|given| self.discriminant(given))
            .transpose()?;
        Ok(discriminant
            .into_iter()
            .fold(builder, SupersingularBuilder::with_discriminant))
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
    let printer = Printer::new(
        context,
        arguments.finish.additions.for_curves(context.shared.format),
        None,
        1,
    )?;
    let size = &arguments.field_size;
    let order = arguments
        .order
        .clone()
        .or_else(|| Some(size + 1 - arguments.trace.as_ref()?));
    if arguments.supersingular {
        let finish = &arguments.finish;
        let builder = context
            .supersingular(arguments.discriminant.as_ref(), &finish.field)?
            .with_model(finish.model.into());
        let builder = order.iter().fold(builder, SupersingularBuilder::with_order);
        let builder = arguments
            .subgroup
            .iter()
            .fold(builder, SupersingularBuilder::with_subgroup);
        return printer.only(
            if finish.canonical {
                builder.canonical()
            } else {
                builder
            }
            .build(size)?,
        );
    }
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
    if arguments.work.folder.is_some() && (arguments.genus || arguments.modulus.is_none()) {
        return Err(Failure::Usage("--work needs --mod, and not --genus".into()));
    }
    let strings = |numbers: &[BigInt]| numbers.iter().map(BigInt::to_string).collect::<Vec<_>>();
    let mut record = json!({ "discriminant": value.to_string() });
    let (invariant, polynomial) = if arguments.genus && arguments.modulus.is_none() {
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
        let polynomial = match &arguments.modulus {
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
        if let Some(prime) = &arguments.modulus {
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
    if arguments.hex && format != Format::Text {
        return Err(Failure::Usage("hexadecimal needs the format text".into()));
    }
    let roots = match &arguments.discriminant {
        Some(given) if !arguments.supersingular => {
            let builder = context.configure(CmBuilder::new(context.discriminant(given)?));
            with_polynomial(builder, &arguments.field).j_invariants(&arguments.field_size)?
        }
        given => context
            .supersingular(given.as_ref(), &arguments.field)?
            .j_invariants(&arguments.field_size)?,
    };
    context.terminal.print(&match format {
        Format::Json => format!("{:#}\n", json!(roots)),
        _ if arguments.hex => roots.iter().map(|root| format!("{root:#x}\n")).collect(),
        _ => roots.iter().map(|root| format!("{root}\n")).collect(),
    })
}
