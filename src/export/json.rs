//! The JSON of a curve, through `serde`.

use super::lenient;
use crate::builder::Curve;
use crate::controls::Controls;
use crate::controls::MAX_FIELD_BITS;
use crate::curve::{EllipticCurve, Subgroup};
use crate::field::{FieldElement, FiniteField};
use crate::integer::{PrimePower, parse_integer};
use crate::layout::Engine;
use crate::prelude::*;
use alloc::collections::BTreeMap;
use core::fmt;
use once_cell::race::OnceBox;
use serde::de::{self, Deserializer, SeqAccess, Visitor};
use serde::{Deserialize, Serialize, Serializer};

const FORMAT: u32 = 1;

/// An integer, or an array of them for an element of an extension field.
enum Value {
    /// Written without quotes.
    Count(usize),
    Integer(BigInt),
    Array(Vec<BigInt>),
}

#[derive(Serialize, Deserialize)]
#[serde(expecting = "a curve, as a JSON object")]
struct Record {
    format: Value,
    p: Value,
    degree: Value,
    #[serde(skip_serializing_if = "Option::is_none")]
    modulus: Option<Value>,
    discriminant: Value,
    order: Value,
    trace: Value,
    j: Value,
    a1: Value,
    a2: Value,
    a3: Value,
    a4: Value,
    a6: Value,
    invariant: Option<String>,
    method: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    engine: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    subgroup: Option<SubgroupRecord>,
    #[serde(flatten, skip_serializing)]
    unread: BTreeMap<String, de::IgnoredAny>,
}

#[derive(Serialize, Deserialize)]
#[serde(expecting = "a subgroup, as a JSON object")]
struct SubgroupRecord {
    order: Value,
    cofactor: Value,
    x: Value,
    y: Value,
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> core::result::Result<S::Ok, S::Error> {
        match self {
            Self::Count(count) => count.serialize(serializer),
            Self::Integer(value) => serializer.collect_str(value),
            Self::Array(values) => serializer.collect_seq(values.iter().map(BigInt::to_string)),
        }
    }
}

struct ValueVisitor;

impl<'de> Visitor<'de> for ValueVisitor {
    type Value = Value;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("an integer with all its digits, best as a decimal string")
    }

    fn visit_i64<E>(self, value: i64) -> core::result::Result<Value, E> {
        Ok(Value::Integer(value.into()))
    }

    fn visit_u64<E>(self, value: u64) -> core::result::Result<Value, E> {
        Ok(Value::Integer(value.into()))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> core::result::Result<Value, E> {
        parse_integer(text).map(Value::Integer).map_err(E::custom)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> core::result::Result<Value, A::Error> {
        let (mut values, mut bits) = (Vec::new(), 0);
        while let Some(item) = items.next_element()? {
            let Value::Integer(value) = item else {
                return Err(de::Error::custom("an array must hold integers"));
            };
            bits += value.bits().max(1);
            if bits > 4 * MAX_FIELD_BITS {
                return Err(de::Error::custom(
                    "an array is larger than any field allows",
                ));
            }
            values.push(value);
        }
        Ok(Value::Array(values))
    }
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> core::result::Result<Self, D::Error> {
        deserializer.deserialize_any(ValueVisitor)
    }
}

fn malformed(key: &str, reason: &str) -> Error {
    Error::parse(format!("\"{key}\" in the JSON"), reason)
}

impl Value {
    fn natural(value: &BigUint) -> Self {
        Self::Integer(value.clone().into())
    }

    fn array(values: &[BigUint]) -> Self {
        Self::Array(values.iter().cloned().map(BigInt::from).collect())
    }

    fn of(element: &FieldElement) -> Self {
        if let [value] = element.coefficients() {
            Self::natural(value)
        } else {
            Self::array(element.coefficients())
        }
    }

    /// The integer, if it has the wanted type and passes the check.
    fn integer<T: TryFrom<BigInt>>(
        self,
        key: &str,
        expected: &str,
        check: impl Fn(&T) -> bool,
    ) -> Result<T> {
        let value = if let Self::Integer(value) = self {
            T::try_from(value).ok()
        } else {
            None
        };
        value
            .filter(check)
            .ok_or_else(|| malformed(key, &format!("expected {expected}")))
    }

    /// People write a = −3, so coefficients may be negative, but none may reach p.
    fn element(self, key: &str, field: &FiniteField) -> Result<FieldElement> {
        let values = match self {
            Self::Integer(value) if field.degree() == 1 => vec![value],
            Self::Array(values) if values.len() == field.degree() => values,
            _ => {
                return Err(malformed(
                    key,
                    &format!(
                        "expected {} coefficient(s), one for each degree of the field",
                        field.degree()
                    ),
                ));
            }
        };
        if values
            .iter()
            .any(|value| value.magnitude() >= field.characteristic())
        {
            return Err(malformed(key, "a coefficient is not below p"));
        }
        let prime = BigInt::from(field.characteristic().clone());
        Ok(FieldElement {
            coefficients: values
                .iter()
                .map(|value| value.mod_floor(&prime).into_parts().1)
                .collect(),
        })
    }
}

impl From<&Curve> for Record {
    fn from(curve: &Curve) -> Self {
        let [a1, a2, a3, a4, a6] = curve.coefficients().each_ref().map(Value::of);
        Self {
            format: Value::Count(FORMAT as usize),
            p: Value::natural(curve.field().characteristic()),
            degree: Value::Count(curve.field().degree()),
            modulus: (curve.field().degree() > 1).then(|| Value::array(curve.field().modulus())),
            discriminant: Value::Integer(curve.discriminant.into()),
            order: Value::natural(curve.order()),
            trace: Value::Integer(curve.trace().clone()),
            j: Value::of(curve.j_invariant()),
            a1,
            a2,
            a3,
            a4,
            a6,
            unread: BTreeMap::new(),
            invariant: Some(curve.invariant.to_string()),
            engine: (curve.engine != Engine::Auto).then(|| curve.engine.to_string()),
            method: Some(curve.method.to_string()),
            subgroup: curve.subgroup().map(|subgroup| SubgroupRecord {
                order: Value::natural(&subgroup.order),
                cofactor: Value::natural(&subgroup.cofactor),
                x: Value::of(&subgroup.generator.0),
                y: Value::of(&subgroup.generator.1),
            }),
        }
    }
}

impl Record {
    /// Checks the field, and that every number is in its range. The claims are left to `verify`.
    fn into_curve(self, controls: &Controls) -> Result<Curve> {
        self.format.integer(
            "format",
            "1; a later format needs a later release",
            |&format: &u32| format == FORMAT,
        )?;
        let prime: BigUint = self.p.integer("p", "a prime", |p: &BigUint| p.bits() > 1)?;
        let fits =
            |&degree: &u32| degree > 0 && u64::from(degree) * (prime.bits() - 1) < MAX_FIELD_BITS;
        let degree = self.degree.integer(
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
        let modulus = match self.modulus {
            Some(Value::Array(values)) => Some(values),
            None if degree == 1 => None,
            _ => {
                return Err(malformed(
                    "modulus",
                    "expected an array of coefficients, constant term first",
                ));
            }
        };
        let field = FiniteField::build(size, modulus.as_deref(), controls)?;
        let largest = field.size() * 2u32 + 1u32;
        let count = |value: Value, key: &str, least: u32| {
            value.integer(
                key,
                &format!("a number from {least} to 2q + 1"),
                |n: &BigUint| *n >= least.into() && *n <= largest,
            )
        };
        let subgroup = self.subgroup.map(|subgroup| {
            Ok::<_, Error>(Subgroup {
                order: count(subgroup.order, "subgroup.order", 2)?,
                cofactor: count(subgroup.cofactor, "subgroup.cofactor", 1)?,
                generator: (
                    subgroup.x.element("subgroup.x", &field)?,
                    subgroup.y.element("subgroup.y", &field)?,
                ),
            })
        });
        let is_discriminant =
            |&value: &i64| crate::integer::cornacchia::check_discriminant(value).is_ok();
        let discriminant = self.discriminant.integer(
            "discriminant",
            "a negative discriminant above -2^63",
            is_discriminant,
        )?;
        let base = EllipticCurve {
            order: count(self.order, "order", 1)?,
            trace: self.trace.integer("trace", "an integer", |_| true)?,
            unread_keys: self.unread.into_keys().collect(),
            j_invariant: self.j.element("j", &field)?,
            coefficients: [
                self.a1.element("a1", &field)?,
                self.a2.element("a2", &field)?,
                self.a3.element("a3", &field)?,
                self.a4.element("a4", &field)?,
                self.a6.element("a6", &field)?,
            ],
            subgroup: OnceBox::with_value(Box::new(subgroup.transpose()?)),
            field,
        };
        Ok(Curve {
            base,
            discriminant,
            invariant: self.invariant.as_deref().unwrap_or("auto").parse()?,
            engine: self.engine.as_deref().unwrap_or("auto").parse()?,
            method: self.method.as_deref().unwrap_or("auto").parse()?,
        })
    }
}

impl Serialize for Curve {
    fn serialize<S: Serializer>(&self, serializer: S) -> core::result::Result<S::Ok, S::Error> {
        Record::from(self).serialize(serializer)
    }
}

/// Needs a self-describing format. The curve's claims are not [verified](Curve::verify).
impl<'de> Deserialize<'de> for Curve {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> core::result::Result<Self, D::Error> {
        Record::deserialize(deserializer)?
            .into_curve(&Controls::new())
            .map_err(de::Error::custom)
    }
}

fn parse<T: de::DeserializeOwned>(text: &str) -> Result<T> {
    serde_json::from_str(&lenient::quote_integers(text))
        .map_err(|error| Error::parse("the JSON", error.to_string()))
}

impl Curve {
    /// The curve as indented JSON, with big numbers as decimal strings.
    ///
    /// ```
    /// let curve = cm_curves::CmBuilder::new(-7).build(23)?;
    /// assert_eq!(cm_curves::Curve::from_json(curve.to_json())?, curve);
    /// # Ok::<(), cm_curves::Error>(())
    /// ```
    pub fn to_json(&self) -> String {
        // A record of strings and small numbers always serialises.
        serde_json::to_string_pretty(self).unwrap_or_default()
    }

    /// Reads a curve without [verifying](Self::verify) it. The text may be UTF-8 or UTF-16, with a
    /// byte-order mark, and big numbers need no quotes. Unknown keys are passed over, and
    /// verification names them.
    ///
    /// # Errors
    /// If the text is malformed, a number is out of its range, or the field is not one.
    pub fn from_json(text: impl AsRef<[u8]>) -> Result<Self> {
        Self::from_json_with(text, &Controls::new())
    }

    /// [`from_json`](Self::from_json) under `controls`. Checking a field of many thousand bits takes seconds.
    ///
    /// # Errors
    /// The same, and if it is cancelled.
    pub fn from_json_with(text: impl AsRef<[u8]>, controls: &Controls) -> Result<Self> {
        parse::<Record>(&lenient::decode(text.as_ref())?)?.into_curve(controls)
    }

    /// Reads one curve, an array of curves, or an array of such arrays, as searches print them.
    ///
    /// # Errors
    /// As [`from_json`](Self::from_json), and if there is no curve.
    pub fn all_from_json(text: impl AsRef<[u8]>) -> Result<Vec<Self>> {
        Self::all_from_json_with(text, &Controls::new())
    }

    /// [`all_from_json`](Self::all_from_json) under `controls`.
    ///
    /// # Errors
    /// The same, and if it is cancelled.
    pub fn all_from_json_with(text: impl AsRef<[u8]>, controls: &Controls) -> Result<Vec<Self>> {
        let text = lenient::decode(text.as_ref())?;
        let records: Vec<Record> = match text
            .chars()
            .filter(|c| !c.is_whitespace())
            .take_while(|&c| c == '[')
            .count()
        {
            0 => vec![parse(&text)?],
            1 => parse(&text)?,
            _ => parse::<Vec<Vec<Record>>>(&text)?
                .into_iter()
                .flatten()
                .collect(),
        };
        if records.is_empty() {
            return Err(Error::parse("the JSON", "it holds no curve"));
        }
        records
            .into_iter()
            .map(|record| record.into_curve(controls))
            .collect()
    }
}
