//! The keys of a curve, in format 1.

use super::extras::{EndomorphismRecord, Extra, PairingRecord};
use super::value::{Value, malformed};
use crate::controls::{Controls, MAX_FIELD_BITS};
use crate::curve::{EllipticCurve, Subgroup};
use crate::field::FiniteField;
use crate::integer::PrimePower;
use crate::integer::cornacchia::check_discriminant;
use crate::invariant::Invariant;
use crate::layout::{Engine, Method};
use crate::prelude::*;
use alloc::collections::BTreeMap;
use core::str::FromStr;
use once_cell::race::OnceBox;
use serde::{Deserialize, Serialize, de};

const FORMAT: u32 = 1;

/// The keys that mean nothing to the reader.
pub(super) type Unread = BTreeMap<String, de::IgnoredAny>;

#[derive(Serialize, Deserialize)]
#[serde(expecting = "a curve, as a JSON object")]
pub(super) struct Record {
    format: Value,
    p: Value,
    degree: Value,
    #[serde(skip_serializing_if = "Option::is_none")]
    modulus: Option<Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    discriminant: Option<Value>,
    order: Value,
    trace: Value,
    j: Value,
    a1: Value,
    a2: Value,
    a3: Value,
    a4: Value,
    a6: Value,
    #[serde(skip_serializing_if = "Option::is_none")]
    invariant: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    method: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    engine: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    subgroup: Option<SubgroupRecord>,
    #[serde(skip_serializing_if = "Option::is_none")]
    endomorphism: Option<Extra<EndomorphismRecord>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pairing: Option<Extra<PairingRecord>>,
    #[serde(flatten, skip_serializing)]
    unread: Unread,
}

#[derive(Serialize, Deserialize)]
#[serde(expecting = "a subgroup, as a JSON object")]
struct SubgroupRecord {
    order: Value,
    cofactor: Value,
    x: Value,
    y: Value,
    #[serde(flatten, skip_serializing)]
    unread: Unread,
}

pub(super) fn unread_keys(prefix: &str, unread: Unread) -> impl Iterator<Item = String> {
    unread.into_keys().map(move |key| format!("{prefix}{key}"))
}

impl From<&EllipticCurve> for Record {
    fn from(curve: &EllipticCurve) -> Self {
        let [a1, a2, a3, a4, a6] = curve.coefficients().each_ref().map(Value::of);
        Self {
            format: Value::Count(FORMAT as usize),
            p: Value::natural(curve.field().characteristic()),
            degree: Value::Count(curve.field().degree()),
            modulus: (curve.field().degree() > 1).then(|| Value::array(curve.field().modulus())),
            discriminant: curve.discriminant.map(|value| Value::Integer(value.into())),
            order: Value::natural(curve.order()),
            trace: Value::Integer(curve.trace().clone()),
            j: Value::of(curve.j_invariant()),
            a1,
            a2,
            a3,
            a4,
            a6,
            unread: BTreeMap::new(),
            invariant: curve.label("invariant").map(Into::into),
            method: curve.label("method").map(Into::into),
            engine: curve.label("engine").map(Into::into),
            endomorphism: curve
                .endomorphism
                .as_ref()
                .map(|found| Extra::Ours(found.into())),
            pairing: curve
                .pairing
                .as_deref()
                .map(|found| Extra::Ours(found.into())),
            subgroup: curve.subgroup().map(|subgroup| SubgroupRecord {
                order: Value::natural(&subgroup.order),
                cofactor: Value::natural(&subgroup.cofactor),
                x: Value::of(&subgroup.generator.0),
                y: Value::of(&subgroup.generator.1),
                unread: Unread::new(),
            }),
        }
    }
}

/// The name as the crate writes it, so that no other text gets into an export.
fn label<T: FromStr<Err = Error> + ToString>(
    key: &'static str,
    text: Option<String>,
) -> Result<Option<(&'static str, String)>> {
    text.map(|text| Ok((key, text.parse::<T>()?.to_string())))
        .transpose()
}

fn field(
    prime: Value,
    degree: Value,
    modulus: Option<Value>,
    controls: &Controls,
) -> Result<FiniteField> {
    let prime: BigUint = prime.integer("p", "a prime", |p: &BigUint| p.bits() > 1)?;
    let fits =
        |&degree: &u32| degree > 0 && u64::from(degree) * (prime.bits() - 1) < MAX_FIELD_BITS;
    let degree = degree.integer(
        "degree",
        "a positive number, for a field of up to 16384 bits",
        fits,
    )?;
    let size = match PrimePower::new_with(prime.pow(degree), controls) {
        Ok(size) if *size.prime() == prime => size,
        Err(Error::Cancelled) => return Err(Error::Cancelled),
        _ => {
            return Err(malformed(
                "p",
                "expected a prime, for a field of up to 16384 bits",
            ));
        }
    };
    let modulus = match modulus {
        Some(Value::Array(values)) => Some(values),
        None if degree == 1 => None,
        _ => {
            return Err(malformed(
                "modulus",
                "expected an array of coefficients, constant term first",
            ));
        }
    };
    FiniteField::build(size, modulus.as_deref(), controls)
}

impl Record {
    /// Checks the field, and that every number is in its range. The claims are left to `verify`.
    pub fn into_curve(self, controls: &Controls) -> Result<EllipticCurve> {
        self.format.integer(
            "format",
            "1; a later format needs a later release",
            |&format: &u32| format == FORMAT,
        )?;
        let field = field(self.p, self.degree, self.modulus, controls)?;
        let largest = field.size() * 2u32 + 1u32;
        let count = |value: Value, key: &str, least: u32| {
            value.integer(
                key,
                &format!("a number from {least} to 2q + 1"),
                |n: &BigUint| *n >= least.into() && *n <= largest,
            )
        };
        let mut unread: Vec<String> = self.unread.into_keys().collect();
        let subgroup = self.subgroup.map(|subgroup| {
            unread.extend(unread_keys("subgroup.", subgroup.unread));
            Ok::<_, Error>(Subgroup {
                order: count(subgroup.order, "subgroup.order", 2)?,
                cofactor: count(subgroup.cofactor, "subgroup.cofactor", 1)?,
                generator: (
                    subgroup.x.element("subgroup.x", &field)?,
                    subgroup.y.element("subgroup.y", &field)?,
                ),
            })
        });
        let discriminant = self.discriminant.map(|value| {
            value.integer(
                "discriminant",
                "a negative discriminant above -2^63",
                |&value: &i64| check_discriminant(value).is_ok(),
            )
        });
        let labels = [
            label::<Invariant>("invariant", self.invariant)?,
            label::<Method>("method", self.method)?,
            label::<Engine>("engine", self.engine)?,
        ];
        let mut curve = EllipticCurve {
            discriminant: discriminant.transpose()?,
            order: count(self.order, "order", 1)?,
            trace: self.trace.integer("trace", "an integer", |_| true)?,
            unread_keys: unread,
            j_invariant: self.j.element("j", &field)?,
            coefficients: [
                self.a1.element("a1", &field)?,
                self.a2.element("a2", &field)?,
                self.a3.element("a3", &field)?,
                self.a4.element("a4", &field)?,
                self.a6.element("a6", &field)?,
            ],
            subgroup: OnceBox::with_value(Box::new(subgroup.transpose()?)),
            endomorphism: None,
            pairing: None,
            labels: labels.into_iter().flatten().collect(),
            field,
        };
        match self.endomorphism {
            Some(Extra::Ours(record)) => record.add_to(&mut curve)?,
            other => curve
                .unread_keys
                .extend(other.map(|_| "endomorphism".into())),
        }
        match self.pairing {
            Some(Extra::Ours(record)) => record.add_to(&mut curve, controls)?,
            other => curve.unread_keys.extend(other.map(|_| "pairing".into())),
        }
        Ok(curve)
    }
}
