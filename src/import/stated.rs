//! What a file states, and the curve that claims all of it.

use super::count::find_trace;
use crate::controls::Controls;
use crate::curve::frobenius::complement;
use crate::curve::{EllipticCurve, Equation, Subgroup, twist};
use crate::field::{Element, Field, FieldElement, FiniteField};
use crate::integer::cornacchia::check_discriminant;
use crate::integer::factor::{Effort, Factorization};
use crate::integer::prime;
use crate::prelude::*;
use crate::verify::checks::{self, refuted, require};
use core::cell::Cell;

pub(super) enum Shape {
    Weierstrass([FieldElement; 5]),
    /// Nothing but j.
    Invariant,
    /// A and B of B·v² = u³ + A·u² + u.
    Montgomery([FieldElement; 2]),
    /// a, d and c of a·x² + y² = c²·(1 + d·x²y²).
    Edwards([FieldElement; 3]),
}

#[derive(PartialEq)]
pub(super) enum Ordinate {
    Value(FieldElement),
    /// The last bit of y, or in a binary field of y/x.
    Bit(bool),
}

pub(super) type Given = (FieldElement, Ordinate);

pub(super) struct Stated {
    pub field: FiniteField,
    shape: Shape,
    pub j: Option<FieldElement>,
    pub order: Option<BigInt>,
    pub trace: Option<BigInt>,
    pub discriminant: Option<BigInt>,
    /// The order of the generator.
    pub subgroup: Option<BigInt>,
    pub cofactor: Option<BigInt>,
    pub generator: Option<Given>,
    pub composite: Option<(BigInt, Given)>,
    /// Facts that describe the curve and do not define it, by their keys in the database.
    pub asides: Vec<(&'static str, BigInt)>,
    pub unread: Vec<String>,
}

impl Shape {
    /// What standards mean by a and b: y² = x³ + ax + b, or for p = 2, y² + xy = x³ + ax² + b.
    pub fn standard(field: &FiniteField, a: FieldElement, b: FieldElement) -> Self {
        let constant = |value: u32| field.constant(value);
        Self::Weierstrass(match field.characteristic().is_even() {
            true => [constant(1), a, constant(0), constant(0), b],
            false => [constant(0), constant(0), constant(0), a, b],
        })
    }
}

fn quotient(field: &Field, top: &Element, bottom: &Element, reason: &str) -> Result<Element> {
    Ok(field.mul(top, &field.invert(bottom)?.ok_or_else(|| refuted(reason))?))
}

const SINGULAR: &str = "the equation is singular";
const OFF_CURVE: &str = "the generator is not on the curve";

impl Stated {
    pub fn new(shape: Shape, field: FiniteField) -> Self {
        Self {
            field,
            shape,
            j: None,
            order: None,
            trace: None,
            discriminant: None,
            subgroup: None,
            cofactor: None,
            generator: None,
            composite: None,
            asides: Vec::new(),
            unread: Vec::new(),
        }
    }

    /// The A and B of a Montgomery or an Edwards curve.
    fn montgomery(&self, field: &Field) -> Result<Option<[Element; 2]>> {
        match &self.shape {
            Shape::Montgomery(pair) => Ok(Some(pair.each_ref().map(|c| field.import(c)))),
            Shape::Edwards(constants) => {
                let [a, d, c] = constants.each_ref().map(|c| field.import(c));
                let d = field.mul(&d, &field.square(&field.square(&c)));
                let reason = "the Edwards equation is singular, as a or d is 0, or they are equal";
                require(!field.is_zero(&field.mul(&a, &d)), reason)?;
                let scale = quotient(field, &field.integer(2), &field.sub(&a, &d), reason)?;
                Ok(Some([
                    field.mul(&field.add(&a, &d), &scale),
                    field.add(&scale, &scale),
                ]))
            }
            _ => Ok(None),
        }
    }

    /// A Montgomery curve has (x, y) = (u/B, v/B), so that for B = 1 it keeps its equation.
    fn equation<'f>(&self, field: &'f Field, trace: Option<&BigInt>) -> Result<Equation<'f>> {
        if let Some([a, b]) = self.montgomery(field)? {
            let inverse = quotient(field, &field.one(), &b, SINGULAR)?;
            return Ok(Equation::new(
                field,
                [
                    field.zero(),
                    field.mul(&a, &inverse),
                    field.zero(),
                    field.square(&inverse),
                    field.zero(),
                ],
            ));
        }
        let (Shape::Invariant, Some(j)) = (&self.shape, &self.j) else {
            let Shape::Weierstrass(coefficients) = &self.shape else {
                return Err(Error::parse("\"j\"", "it is missing"));
            };
            return Ok(Equation::new(
                field,
                coefficients.each_ref().map(|c| field.import(c)),
            ));
        };
        let j = field.import(j);
        if field.is_zero(&j) && *field.size.prime() <= 3u32.into() {
            let traces = crate::supersingular::traces::all(&field.size);
            let wanted = trace.unwrap_or(&traces[0]);
            require(
                traces.contains(wanted),
                "no curve with this j has the stated order",
            )?;
            return crate::supersingular::twist::with_trace(field, &traces, wanted);
        }
        let Some(trace) = trace else {
            return Equation::with_j_invariant(field, &j);
        };
        let has_trace = |curve: &Equation<'f>| {
            Ok(!curve
                .remaining_traces(core::slice::from_ref(trace), 64, 0)?
                .is_empty())
        };
        twist::first(field, &j, &has_trace)?
            .ok_or_else(|| refuted("no curve with this j has the stated order"))
    }

    /// A given point on that equation.
    fn point(&self, equation: &Equation<'_>, (x, y): &Given) -> Result<(Element, Element)> {
        let (field, x) = (equation.field, equation.field.import(x));
        let y = match y {
            Ordinate::Value(y) => field.import(y),
            Ordinate::Bit(bit) => {
                let inverse = field
                    .invert(&x)?
                    .filter(|_| field.has_characteristic(2))
                    .unwrap_or_else(|| field.one());
                let mut ordinates = equation.ordinates(&x)?;
                if ordinates.len() > 1 {
                    ordinates.retain(|y| {
                        field.export(&field.mul(y, &inverse)).coefficients[0].is_odd() == *bit
                    });
                }
                ordinates.pop().ok_or_else(|| refuted(OFF_CURVE))?
            }
        };
        let (u, v) = match &self.shape {
            Shape::Invariant => {
                return Err(Error::parse(
                    "the generator",
                    "it needs the equation, which j leaves open",
                ));
            }
            Shape::Edwards([.., c]) => {
                let (c, reason) = (field.import(c), "the generator has the order 1 or 2");
                let u = quotient(field, &field.add(&c, &y), &field.sub(&c, &y), reason)?;
                (u.clone(), quotient(field, &field.mul(&u, &c), &x, reason)?)
            }
            _ => (x, y),
        };
        let point = match self.montgomery(field)? {
            Some([_, b]) => (field.div(&u, &b)?, field.div(&v, &b)?),
            None => (u, v),
        };
        require(
            field.is_zero(&equation.defect(&point.0, &point.1)),
            OFF_CURVE,
        )
        .map(|()| point)
    }

    /// The trace, from whichever of the order, the trace and the subgroup with its cofactor are there.
    fn stated_trace(&self) -> Result<Option<BigInt>> {
        let size = self.field.size();
        let counts = [
            &self.order,
            &self.subgroup,
            &self.cofactor,
            &self.composite.as_ref().map(|found| found.0.clone()),
        ];
        let is_count =
            |count: &BigInt| count.is_positive() && *count.magnitude() <= size * 2u32 + 1u32;
        require(
            counts.into_iter().flatten().all(is_count),
            "an order or a cofactor is not between 1 and 2q + 1",
        )?;
        let product = self
            .subgroup
            .as_ref()
            .zip(self.cofactor.as_ref())
            .map(|(order, cofactor)| order * cofactor);
        let trace = self
            .order
            .as_ref()
            .or(product.as_ref())
            .map(|order| complement(size, order));
        require(
            self.order.is_none() || product.is_none() || self.order == product,
            "the subgroup's order times the cofactor is not the order",
        )?;
        require(
            self.trace.is_none() || trace.is_none() || self.trace == trace,
            "the trace is not q + 1 - order",
        )?;
        let trace = trace.or(self.trace.clone());
        trace
            .iter()
            .try_for_each(|trace| checks::hasse(size, trace))?;
        Ok(trace)
    }

    /// j leaves the twist open, so a subgroup or a cofactor picks the first whose order it divides.
    fn trace_of_twist(&self, field: &Field, reach: u64) -> Result<Option<BigInt>> {
        let divisor = self.subgroup.as_ref().or(self.cofactor.as_ref());
        let (Shape::Invariant, Some(j), Some(divisor)) = (&self.shape, &self.j, divisor) else {
            return Ok(None);
        };
        let j = field.import(j);
        let suits = |trace: &BigInt| complement(self.field.size(), trace).is_multiple_of(divisor);
        let trace = |curve: &Equation<'_>| match find_trace(
            curve,
            &j,
            Some(divisor.magnitude()),
            None,
            reach,
        ) {
            Err(Error::Refuted { .. }) => Ok(None),
            found => found.map(|trace| Some(trace).filter(suits)),
        };
        let found = if field.is_zero(&j) && *field.size.prime() <= 3u32.into() {
            crate::supersingular::traces::all(&field.size)
                .into_iter()
                .find(suits)
        } else {
            let last = Cell::new(None);
            twist::first(field, &j, &|curve| {
                let found = trace(curve)?;
                last.set(found.clone());
                Ok(found.is_some())
            })?;
            last.into_inner()
        };
        found
            .map(Some)
            .ok_or_else(|| refuted("no curve with this j has the stated subgroup"))
    }

    /// Whether the file gives the order.
    pub fn has_order(&self) -> bool {
        matches!(self.stated_trace(), Ok(Some(_)))
    }

    /// The curve with all that is stated, and an order if none is. It is still to be verified.
    pub fn curve(&self, reach: u64, controls: &Controls) -> Result<EllipticCurve> {
        let field = &self.field.arithmetic(controls);
        let trace = match self.stated_trace()? {
            None => self.trace_of_twist(field, reach)?,
            stated => stated,
        };
        let equation = self.equation(field, trace.as_ref())?;
        let j = equation.j_invariant()?.ok_or_else(|| refuted(SINGULAR))?;
        let generator = self
            .generator
            .as_ref()
            .map(|given| self.point(&equation, given))
            .transpose()?;
        let discriminant = self.discriminant.as_ref().map(|value| {
            let value = value
                .to_i64()
                .filter(|&value| check_discriminant(value).is_ok());
            value.ok_or_else(|| {
                Error::parse(
                    "the discriminant",
                    "expected that of the endomorphism ring: negative, and above -2^63",
                )
            })
        });
        let discriminant = discriminant.transpose()?;
        let trace = match trace {
            Some(trace) => trace,
            None => find_trace(
                &equation,
                &j,
                self.subgroup.as_ref().map(BigInt::magnitude),
                discriminant,
                reach,
            )?,
        };
        let mut curve = EllipticCurve::new(&self.field, &equation, &trace, discriminant)?;
        curve.j_invariant = self.j.clone().unwrap_or(curve.j_invariant);
        curve.montgomery = self
            .montgomery(field)?
            .map(|[_, b]| [self.field.constant(0), field.export(&b)]);
        curve.unread_keys.clone_from(&self.unread);
        checks::order(&curve, &equation)?;
        curve.set_subgroup(None);
        if let Some((order, given)) = &self.composite {
            curve.composite = Some(subgroup(
                &curve,
                field,
                order.magnitude(),
                &self.point(&equation, given)?,
            )?);
        }
        self.add_subgroup(&mut curve, &equation, generator)?;
        Ok(curve)
    }

    /// A generator or an order alone gives the other.
    fn add_subgroup(
        &self,
        curve: &mut EllipticCurve,
        equation: &Equation<'_>,
        generator: Option<(Element, Element)>,
    ) -> Result<()> {
        let (field, whole) = (equation.field, curve.order.clone());
        let cofactor = self.cofactor.as_ref().map(BigInt::magnitude);
        require(
            cofactor.is_none_or(|cofactor| whole.is_multiple_of(cofactor)),
            "the cofactor does not divide the order",
        )?;
        let order = match (
            self.subgroup
                .as_ref()
                .map(|order| order.magnitude().clone())
                .or(cofactor.map(|cofactor| &whole / cofactor)),
            &generator,
        ) {
            (Some(order), _) => order,
            (None, None) => return Ok(()),
            (None, Some((x, y))) => {
                let factors = Factorization::of(&whole, Effort::Thorough, &field.controls)?;
                let order = equation.known_order(
                    &equation.point(x.clone(), y.clone()),
                    &whole,
                    factors.primes.iter().chain(&factors.composites),
                )?;
                order.ok_or_else(|| refuted("the curve does not have the stated order"))?
            }
        };
        require(
            whole.is_multiple_of(&order),
            "the subgroup's order does not divide the curve's",
        )?;
        match (prime::test(&order, &field.controls)?, &generator) {
            (true, Some(point)) => curve.set_subgroup(Some(subgroup(curve, field, &order, point)?)),
            (true, None) => curve.set_subgroup(Some(equation.subgroup(&whole, &order)?)),
            (false, Some(_)) if curve.composite.is_some() => {
                return Err(refuted(
                    "beside a composite subgroup, the other one must be prime",
                ));
            }
            (false, Some(point)) => curve.composite = Some(subgroup(curve, field, &order, point)?),
            (false, None) => {}
        }
        Ok(())
    }

    /// The keys of the asides that are false.
    pub fn false_asides(&self, curve: &EllipticCurve) -> Vec<&'static str> {
        let holds = |(key, value): &&(&str, BigInt)| match *key {
            "j_invariant" => {
                BigUint::from(&curve.j_invariant) == *value.magnitude() && !value.is_negative()
            }
            _ => curve.trace == *value,
        };
        self.asides
            .iter()
            .filter(|aside| !holds(aside))
            .map(|aside| aside.0)
            .collect()
    }
}

fn subgroup(
    curve: &EllipticCurve,
    field: &Field,
    order: &BigUint,
    (x, y): &(Element, Element),
) -> Result<Subgroup> {
    require(
        !order.is_one(),
        "the generator does not have the subgroup's order",
    )?;
    Ok(Subgroup {
        order: order.clone(),
        cofactor: &curve.order / order,
        generator: (field.export(x), field.export(y)),
    })
}
