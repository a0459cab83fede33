//! Explicit domain parameters, as in SEC 1 version 2, appendix C.2.

use crate::controls::Controls;
use crate::curve::{EllipticCurve, Subgroup};
use crate::field::FieldElement;
use crate::prelude::*;
use der::asn1::{Any, ObjectIdentifier, UintRef};
use der::pem::LineEnding;
use der::{Encode, Tag};

pub(crate) const PRIME_FIELD: ObjectIdentifier = ObjectIdentifier::new_unwrap("1.2.840.10045.1.1");
pub(crate) const BINARY_FIELD: ObjectIdentifier = ObjectIdentifier::new_unwrap("1.2.840.10045.1.2");
pub(crate) const TRINOMIAL_BASIS: ObjectIdentifier =
    ObjectIdentifier::new_unwrap("1.2.840.10045.1.2.3.2");
pub(crate) const PENTANOMIAL_BASIS: ObjectIdentifier =
    ObjectIdentifier::new_unwrap("1.2.840.10045.1.2.3.3");

fn encode(value: der::Result<impl Encode>) -> Result<Vec<u8>> {
    value
        .and_then(|value| value.to_der())
        .map_err(|_| Error::internal("a value has no DER encoding"))
}

fn integer(value: impl Into<BigUint>) -> Result<Vec<u8>> {
    encode(UintRef::new(&value.into().to_bytes_be()))
}

fn sequence(members: impl IntoIterator<Item = Result<Vec<u8>>>) -> Result<Vec<u8>> {
    encode(Any::new(
        Tag::Sequence,
        members.into_iter().collect::<Result<Vec<_>>>()?.concat(),
    ))
}

impl EllipticCurve {
    /// The `EC PARAMETERS` of SEC 1 in PEM, as OpenSSL reads them. For p > 3 the curve is brought to
    /// y² = x³ + ax + b. A binary field whose polynomial has more than five terms is replaced by an
    /// isomorphic one: that of the least trinomial, or else of the least pentanomial. The generator is that
    /// of the [composite subgroup](Self::composite_subgroup), if there is one.
    ///
    /// # Errors
    /// If no subgroup is known or found in seconds, or SEC 1 cannot describe the curve. It has the prime
    /// fields with p > 3, and the ordinary curves over binary fields.
    ///
    /// ```
    /// let curve = cm_curves::CmBuilder::new(-3).with_order(97).build(103)?;
    /// assert!(curve.to_pem()?.starts_with("-----BEGIN EC PARAMETERS-----\n"));
    /// # Ok::<(), cm_curves::Error>(())
    /// ```
    pub fn to_pem(&self) -> Result<String> {
        self.to_pem_with(&Controls::new())
    }

    /// [`to_pem`](Self::to_pem) under `controls`.
    ///
    /// # Errors
    /// The same, and if it is cancelled.
    pub fn to_pem_with(&self, controls: &Controls) -> Result<String> {
        der::pem::encode_string("EC PARAMETERS", LineEnding::LF, &self.der(controls)?)
            .map_err(|_| Error::internal("the parameters have no PEM encoding"))
    }

    /// The same parameters as DER.
    ///
    /// # Errors
    /// As [`to_pem`](Self::to_pem).
    pub fn to_der(&self) -> Result<Vec<u8>> {
        self.der(&Controls::new())
    }

    /// SEC 1 has room for one generator. A composite subgroup is there only where it was asked for or
    /// given, so it comes first.
    fn base_subgroup(&self, controls: &Controls) -> Result<Subgroup> {
        match &self.composite {
            Some(composite) => Ok(composite.clone()),
            None => self.required_subgroup("the pem format", controls),
        }
    }

    fn der(&self, controls: &Controls) -> Result<Vec<u8>> {
        if !self.is_short() && *self.field.characteristic() > 3u32.into() {
            return self.shortened(controls)?.der(controls);
        }
        if self.field.is_dense_binary() && !self.is_supersingular() {
            return self
                .in_sparse_basis(&self.base_subgroup(controls)?, controls)?
                .der(controls);
        }
        let (field, [a1, a2, a3, a4, a6]) = (&self.field, &self.coefficients);
        let (degree, prime) = (field.degree(), field.characteristic());
        let exponents: Vec<usize> = (1..degree)
            .filter(|&power| !field.modulus()[power].is_zero())
            .collect();
        let is_binary_model =
            a1.as_integer().is_some_and(BigUint::is_one) && a3.is_zero() && a4.is_zero();
        let (field_id, a) = match exponents[..] {
            [] if degree == 1 && *prime > 3u32.into() && self.is_short() => {
                ([encode(Ok(PRIME_FIELD)), integer(prime.clone())], a4)
            }
            [_] | [_, _, _] if prime.is_even() && is_binary_model => {
                let (basis, parameters) = match exponents[..] {
                    [middle] => (TRINOMIAL_BASIS, integer(middle)),
                    _ => (
                        PENTANOMIAL_BASIS,
                        sequence(exponents.iter().copied().map(integer)),
                    ),
                };
                (
                    [
                        encode(Ok(BINARY_FIELD)),
                        sequence([integer(degree), encode(Ok(basis)), parameters]),
                    ],
                    a2,
                )
            }
            _ => {
                return Err(Error::invalid(
                    "SEC 1 has only prime fields with p > 3, and y^2 + xy = x^3 + ax^2 + b over binary \
                     fields from 4 elements; choose another format",
                ));
            }
        };
        let subgroup = self.base_subgroup(controls)?;
        let octets = |element: &FieldElement| {
            let bytes = BigUint::from(element).to_bytes_be();
            [
                vec![0; (field.size() - 1u32).bits().div_ceil(8) as usize - bytes.len()],
                bytes,
            ]
            .concat()
        };
        let string = |bytes: Vec<u8>| encode(Any::new(Tag::OctetString, bytes));
        let (x, y) = subgroup.generator();
        sequence([
            integer(1u32),
            sequence(field_id),
            sequence([string(octets(a)), string(octets(a6))]),
            // The tag of an uncompressed point.
            string([vec![4], octets(x), octets(y)].concat()),
            integer(subgroup.order.clone()),
            integer(subgroup.cofactor.clone()),
        ])
    }
}
