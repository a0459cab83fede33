//! The numbers in the JSON of a curve.

use crate::controls::MAX_FIELD_BITS;
use crate::field::{FieldElement, FiniteField};
use crate::integer::parse_integer;
use crate::prelude::*;
use core::fmt;
use serde::de::{self, Deserializer, SeqAccess, Visitor};
use serde::{Deserialize, Serialize, Serializer};

/// An integer, or an array of them for an element of an extension field.
pub(super) enum Value {
    /// Written without quotes.
    Count(usize),
    Integer(BigInt),
    Array(Vec<BigInt>),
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

/// As in the JSON of a curve: a decimal string, or in an extension field an array of them.
impl Serialize for FieldElement {
    fn serialize<S: Serializer>(&self, serializer: S) -> core::result::Result<S::Ok, S::Error> {
        Value::of(self).serialize(serializer)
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

pub(super) fn malformed(key: &str, reason: &str) -> Error {
    Error::parse(format!("\"{key}\" in the JSON"), reason)
}

impl Value {
    pub fn natural(value: &BigUint) -> Self {
        Self::Integer(value.clone().into())
    }

    pub fn array(values: &[BigUint]) -> Self {
        Self::Array(values.iter().cloned().map(BigInt::from).collect())
    }

    pub fn of(element: &FieldElement) -> Self {
        if let [value] = element.coefficients() {
            Self::natural(value)
        } else {
            Self::array(element.coefficients())
        }
    }

    /// The integer, if it has the wanted type and passes the check.
    pub fn integer<T: TryFrom<BigInt>>(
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

    pub fn element(self, key: &str, field: &FiniteField) -> Result<FieldElement> {
        let values = match self {
            Self::Array(values) => values,
            Self::Integer(value) => vec![value],
            Self::Count(count) => vec![count.into()],
        };
        field
            .element(&values)
            .map_err(|reason| malformed(key, &reason))
    }
}
