//! The code that the module and the native program share.

use cm_curves::integer::parse_integer;
use cm_curves::{CancelToken, CmBuilder, Curve, Invariant, Method, Progress, Search};
use serde::Deserialize;
use std::error::Error;

/// Integers that can be large are strings, as JavaScript's numbers end at 2⁵³.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Request {
    discriminant: Option<String>,
    q: Option<String>,
    /// In place of `q`: search for a curve of prime order over a field of this size.
    bits: Option<u32>,
    #[serde(default)]
    seed: u64,
    invariant: Option<String>,
    method: Option<String>,
    #[serde(default)]
    output: Output,
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Output {
    #[default]
    Text,
    Json,
    ClassPolynomial,
    GenusDivisor,
}

/// The default differs between 32-bit and 64-bit targets, and a refusal quotes it.
const MEMORY_BUDGET: u64 = 1 << 30;

/// Turns a request, which is JSON, into the text of a curve or a polynomial.
pub fn answer(
    request: &str,
    on_progress: impl Fn(Progress) + Send + Sync + 'static,
    token: CancelToken,
) -> Result<String, Box<dyn Error>> {
    let request: Request = serde_json::from_str(request)?;
    let invariant: Invariant = request.invariant.as_deref().unwrap_or("auto").parse()?;
    let method: Method = request.method.as_deref().unwrap_or("auto").parse()?;
    let discriminant = request.discriminant.as_deref();
    let discriminant = discriminant.map(parse_discriminant).transpose()?;

    let (builder, field_size) = match (request.bits, request.q) {
        (Some(_), Some(_)) => return Err("give q or a size in bits, not both".into()),
        (Some(bits), None) => {
            let mut search = Search::bits(bits)
                .prime_order()
                .with_seed(request.seed)
                .with_memory_budget(MEMORY_BUDGET)
                .with_progress(on_progress)
                .with_cancellation(token);
            if let Some(discriminant) = discriminant {
                search = search.with_discriminant(discriminant);
            }
            let found = search.first()?;
            (found.builder(), Some(found.field_size().clone().into()))
        }
        (None, q) => (
            CmBuilder::new(discriminant.ok_or("give a discriminant or a size in bits")?)
                .with_memory_budget(MEMORY_BUDGET)
                .with_progress(on_progress)
                .with_cancellation(token),
            q.as_deref().map(parse_integer).transpose()?,
        ),
    };
    let builder = builder.with_invariant(invariant).with_method(method);
    let curve = || -> Result<Curve, Box<dyn Error>> {
        Ok(builder.build(field_size.ok_or("a curve needs q or a size in bits")?)?)
    };
    Ok(match request.output {
        Output::Text => curve()?.to_string(),
        Output::Json => curve()?.to_json(),
        Output::ClassPolynomial => builder.class_polynomial()?.to_string(),
        Output::GenusDivisor => builder.genus_divisor()?.to_string(),
    })
}

fn parse_discriminant(text: &str) -> Result<i64, Box<dyn Error>> {
    i64::try_from(parse_integer(text)?).map_err(|_| "|D| must be below 2^63".into())
}
