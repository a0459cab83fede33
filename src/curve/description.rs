//! What any finished curve has.

use super::{Endomorphism, Equation, Pairing, Subgroup, frobenius};
use crate::controls::Controls;
use crate::field::{Field, FieldElement, FiniteField};
use crate::integer::factor::Effort;
use crate::prelude::*;
use once_cell::race::OnceBox;

/// Any curve y² + a₁xy + a₃y = x³ + a₂x² + a₄x + a₆ over a finite field, with its order. The other
/// curve types dereference to it, and convert into it.
///
/// One that the crate has built has exactly the stated order. One that was read with
/// `from_json` only claims it, until it is [verified](Self::verify).
///
/// ```
/// let curve: cm_curves::EllipticCurve = cm_curves::CmBuilder::new(-7).build(23)?.into();
/// assert_eq!(curve.discriminant(), Some(-7));
/// # Ok::<(), cm_curves::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct EllipticCurve {
    pub(crate) field: FiniteField,
    pub(crate) order: BigUint,
    pub(crate) trace: BigInt,
    pub(crate) j_invariant: FieldElement,
    pub(crate) coefficients: [FieldElement; 5],
    pub(crate) discriminant: Option<i64>,
    /// Empty until it is asked for, as finding it can cost more than a small curve does.
    pub(crate) subgroup: OnceBox<Option<Subgroup>>,
    /// The shift and the B of the Montgomery model that it was given in.
    pub(crate) montgomery: Option<[FieldElement; 2]>,
    pub(crate) composite: Option<Subgroup>,
    pub(crate) endomorphism: Option<Endomorphism>,
    pub(crate) pairing: Option<Box<Pairing>>,
    /// How it was found, for its text and its JSON.
    pub(crate) labels: Vec<(&'static str, String)>,
    /// The keys of its JSON that mean nothing to the reader.
    pub(crate) unread_keys: Vec<String>,
}

/// How the curves were found does not count.
impl PartialEq for EllipticCurve {
    fn eq(&self, other: &Self) -> bool {
        (&self.field, &self.order, &self.trace) == (&other.field, &other.order, &other.trace)
            && (&self.j_invariant, &self.coefficients) == (&other.j_invariant, &other.coefficients)
            && (self.discriminant, &self.composite) == (other.discriminant, &other.composite)
            && (&self.endomorphism, &self.pairing) == (&other.endomorphism, &other.pairing)
            && self.subgroup() == other.subgroup()
    }
}

impl Eq for EllipticCurve {}

impl EllipticCurve {
    /// From an equation whose trace is proved.
    pub(crate) fn new(
        description: &FiniteField,
        equation: &Equation<'_>,
        trace: &BigInt,
        discriminant: Option<i64>,
    ) -> Result<Self> {
        let (field, j) = (equation.field, equation.j_invariant()?);
        Ok(Self {
            field: description.clone(),
            order: frobenius::complement(description.size(), trace)
                .into_parts()
                .1,
            trace: trace.clone(),
            j_invariant: field.export(&j.ok_or(Error::internal("an equation is singular"))?),
            coefficients: equation.coefficients().map(|c| field.export(c)),
            discriminant,
            subgroup: OnceBox::new(),
            montgomery: None,
            composite: None,
            endomorphism: None,
            pairing: None,
            labels: Vec::new(),
            unread_keys: Vec::new(),
        })
    }

    pub(crate) fn set_subgroup(&mut self, subgroup: Option<Subgroup>) {
        self.subgroup = OnceBox::with_value(Box::new(subgroup));
    }

    pub(crate) fn equation<'f>(&self, field: &'f Field) -> Equation<'f> {
        Equation::new(field, self.coefficients.each_ref().map(|c| field.import(c)))
    }

    pub(crate) fn label(&self, key: &str) -> Option<&str> {
        self.labels
            .iter()
            .find(|(name, _)| *name == key)
            .map(|(_, value)| &value[..])
    }

    /// Whether the equation is y² = x³ + ax + b.
    pub(crate) fn is_short(&self) -> bool {
        self.coefficients[..3].iter().all(FieldElement::is_zero)
    }

    /// What the file that it came from calls it.
    pub fn name(&self) -> Option<&str> {
        self.label("name")
    }

    /// The field of definition.
    pub fn field(&self) -> &FiniteField {
        &self.field
    }

    /// The discriminant D of the endomorphism ring, if the curve is ordinary and that is known.
    pub fn discriminant(&self) -> Option<i64> {
        self.discriminant
    }

    /// Whether the characteristic divides the trace.
    pub fn is_supersingular(&self) -> bool {
        self.trace
            .magnitude()
            .is_multiple_of(self.field.characteristic())
    }

    /// Whether the order is q, which in a prime field makes discrete logarithms easy.
    pub fn is_anomalous(&self) -> bool {
        self.trace.is_one()
    }

    /// Whether that is so here, by the attack of Smart, of Satoh and Araki, and of Semaev.
    pub(crate) fn falls_to_lifting(&self) -> bool {
        self.is_anomalous() && self.field.degree() == 1 && *self.field.size() > 3u32.into()
    }

    /// The number of points.
    pub fn order(&self) -> &BigUint {
        &self.order
    }

    /// The trace of Frobenius, q + 1 − order.
    pub fn trace(&self) -> &BigInt {
        &self.trace
    }

    /// The j-invariant.
    pub fn j_invariant(&self) -> &FieldElement {
        &self.j_invariant
    }

    /// \[a₁, a₂, a₃, a₄, a₆\].
    pub fn coefficients(&self) -> &[FieldElement; 5] {
        &self.coefficients
    }

    /// The a of y² = x³ + ax + b, which is a₄. In characteristic 2 and 3 the equation has other
    /// terms; see [`coefficients`](Self::coefficients).
    pub fn a(&self) -> &FieldElement {
        &self.coefficients[3]
    }

    /// The b of y² = x³ + ax + b, which is a₆.
    pub fn b(&self) -> &FieldElement {
        &self.coefficients[4]
    }

    /// The subgroup asked for with [`with_subgroup`](crate::CmBuilder::with_subgroup), or else that
    /// of the largest prime factor of the order, if a millisecond of factoring finds it. That is
    /// done at the first call. A curve from JSON has the subgroup that was stated there, or none.
    pub fn subgroup(&self) -> Option<&Subgroup> {
        self.subgroup_with(&Controls::new()).ok().flatten()
    }

    /// The coordinates of the generator of that subgroup.
    pub fn generator(&self) -> Option<(&FieldElement, &FieldElement)> {
        self.subgroup().map(Subgroup::generator)
    }

    /// [`subgroup`](Self::subgroup), which takes seconds in a field of many thousand bits. After
    /// it, printing the curve, its JSON and its scripts take no time.
    ///
    /// # Errors
    /// If it is cancelled.
    pub fn subgroup_with(&self, controls: &Controls) -> Result<Option<&Subgroup>> {
        let find = || {
            self.largest_subgroup(Effort::Glance, controls)
                .map(Box::new)
        };
        self.subgroup.get_or_try_init(find).map(Option::as_ref)
    }
}

/// `Deref`, `From`, `Display` and equality for a type whose field `base` is an [`EllipticCurve`].
macro_rules! curve_type {
    ($type:ty) => {
        impl core::ops::Deref for $type {
            type Target = crate::curve::EllipticCurve;

            fn deref(&self) -> &Self::Target {
                &self.base
            }
        }

        impl From<$type> for crate::curve::EllipticCurve {
            fn from(curve: $type) -> Self {
                curve.base
            }
        }

        /// The parameters, one `name = value` on each line.
        impl core::fmt::Display for $type {
            fn fmt(&self, formatter: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                core::fmt::Display::fmt(&self.base, formatter)
            }
        }

        impl core::fmt::LowerHex for $type {
            fn fmt(&self, formatter: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                core::fmt::LowerHex::fmt(&self.base, formatter)
            }
        }

        /// How the curves were found does not count.
        impl PartialEq for $type {
            fn eq(&self, other: &Self) -> bool {
                self.base == other.base
            }
        }

        impl Eq for $type {}

        #[cfg(feature = "serde")]
        impl serde::Serialize for $type {
            fn serialize<S: serde::Serializer>(
                &self,
                serializer: S,
            ) -> core::result::Result<S::Ok, S::Error> {
                self.base.serialize(serializer)
            }
        }
    };
}
pub(crate) use curve_type;
