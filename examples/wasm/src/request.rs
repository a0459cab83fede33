//! A request, which has the options of the command line under their names in camel case, and what each
//! of the library's entries makes of it.

use cm_curves::field::parse_polynomial;
use cm_curves::forms::Discriminant;
use cm_curves::integer::parse_integer;
use cm_curves::pairing::{Family, FamilySearch, Tower};
use cm_curves::supersingular::SupersingularBuilder;
use cm_curves::{
    Arkworks, BigInt, CmBuilder, Controls, Document, Format, Invariant, Method, Search,
};
use serde::Deserialize;
use serde_json::Value;
use std::error::Error;
use std::str::FromStr;
use std::time::Duration;

pub type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// The default differs between 32-bit and 64-bit targets, and a refusal quotes it.
const MEMORY_BUDGET: u64 = 1 << 30;

/// Text as the command line reads it, or a number that a double holds exactly.
#[derive(Deserialize)]
#[serde(try_from = "Value")]
pub struct Integer(pub BigInt);

impl TryFrom<Value> for Integer {
    type Error = String;

    fn try_from(value: Value) -> std::result::Result<Self, String> {
        match (value.as_str(), value.as_i64()) {
            (Some(text), _) => parse_integer(text)
                .map(Self)
                .map_err(|error| error.to_string()),
            (_, Some(number)) if number.unsigned_abs() < 1 << 53 => Ok(Self(number.into())),
            _ => Err(format!(
                "{value} is no exact integer; give a bigint or a string"
            )),
        }
    }
}

/// Text, or a list of integers, which text may give with commas.
#[derive(Deserialize)]
#[serde(untagged, expecting = "expected text or a list of integers")]
enum Integers {
    Text(String),
    List(Vec<Integer>),
}

impl Integers {
    fn list(&self) -> Result<Vec<BigInt>> {
        match self {
            Self::Text(text) => Ok(text
                .split(',')
                .map(parse_integer)
                .collect::<cm_curves::Result<_>>()?),
            Self::List(items) => Ok(items.iter().map(|item| item.0.clone()).collect()),
        }
    }

    fn polynomial(&self) -> Result<Vec<BigInt>> {
        match self {
            Self::Text(text) if !text.contains(',') => Ok(parse_polynomial(text)?),
            _ => self.list(),
        }
    }
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected text or bytes")]
pub enum Input {
    Text(String),
    Bytes(Vec<u8>),
}

#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Command {
    Curve,
    Search,
    Pairing,
    Import,
    Verify,
    Roots,
    Orders,
    Info,
    ClassPolynomial,
    GenusDivisor,
}

/// Without a command, this says what is wanted, and `bits` searches for a prime order.
#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Output {
    Text,
    Json,
    ClassPolynomial,
    GenusDivisor,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
pub struct Request {
    pub command: Option<Command>,
    output: Option<Output>,
    /// Whether it came without a command.
    #[serde(skip)]
    pub is_short: bool,
    format: Option<String>,
    invariant: Option<String>,
    method: Option<String>,
    engine: Option<String>,
    max_memory: Option<Integer>,
    max_time: Option<f64>,

    discriminant: Option<Integer>,
    q: Option<Integer>,
    order: Option<Integer>,
    trace: Option<Integer>,
    subgroup: Option<Integer>,
    pub supersingular: bool,
    modulus: Option<Integers>,
    model: Option<String>,
    canonical: bool,
    #[serde(rename = "mod")]
    pub reduction: Option<Integer>,

    bits: Option<Integer>,
    /// A number here may use all 64 bits.
    seed: Option<Value>,
    count: Option<Integer>,
    limit: Option<Integer>,
    factors: Option<Integers>,
    embedding_degree: Option<Integer>,
    mnt: Option<Integer>,
    freeman: bool,
    pub cycle: bool,
    prime_order: bool,
    max_cofactor: Option<Integer>,
    twist_secure: bool,
    min_class_number: Option<Integer>,
    two_adicity: Option<Integer>,
    divisible_by: Option<Integer>,
    allow_weak: bool,

    family: Option<String>,
    parameter: Option<Integer>,
    pairing: bool,
    twist_modulus: Option<Integers>,
    non_residue: Option<Integers>,
    glv: bool,
    montgomery: bool,
    report: bool,
    pub hex: bool,
    arkworks_version: Option<String>,
    prove_generators: bool,

    pub input: Option<Input>,
    pub name: Option<String>,
    pub max_discriminant: Option<Integer>,
}

pub fn word<T: TryFrom<BigInt>>(value: &Option<Integer>, name: &str) -> Result<Option<T>> {
    let convert = |value: &Integer| {
        T::try_from(value.0.clone()).map_err(|_| format!("{name} is out of range").into())
    };
    value.as_ref().map(convert).transpose()
}

fn named<T: FromStr<Err = cm_curves::Error> + Default>(name: &Option<String>) -> Result<T> {
    Ok(name
        .as_deref()
        .map(str::parse)
        .transpose()?
        .unwrap_or_default())
}

/// Applies a setter if there is a value for it.
pub fn with<T, V>(target: T, value: Option<V>, set: impl FnOnce(T, V) -> T) -> T {
    match value {
        Some(value) => set(target, value),
        None => target,
    }
}

/// Whether an option is on, and the setter that turns it on.
type Switch<T> = (bool, fn(T) -> T);

fn switched<T, const N: usize>(target: T, switches: [Switch<T>; N]) -> T {
    switches
        .into_iter()
        .filter(|switch| switch.0)
        .fold(target, |target, (_, set)| set(target))
}

fn number(value: &Option<Integer>) -> Option<&BigInt> {
    value.as_ref().map(|value| &value.0)
}

impl Request {
    pub fn parse(json: &str) -> Result<Self> {
        let mut request: Self = serde_json::from_str(json)?;
        if request.command.is_none() {
            if request.bits.is_some() && request.q.is_some() {
                return Err("give q or a size in bits, not both".into());
            }
            request.is_short = true;
            request.prime_order |= request.bits.is_some();
            request.command = Some(match request.output {
                Some(Output::ClassPolynomial) => Command::ClassPolynomial,
                Some(Output::GenusDivisor) => Command::GenusDivisor,
                _ if request.bits.is_some() => Command::Search,
                _ => Command::Curve,
            });
            request.invariant.get_or_insert("auto".into());
            request.format = request
                .format
                .or(matches!(request.output, Some(Output::Json)).then(|| "json".into()));
        }
        Ok(request)
    }

    pub fn controls(&self) -> Result<Controls> {
        let controls = Controls::new()
            .with_memory_budget(word(&self.max_memory, "maxMemory")?.unwrap_or(MEMORY_BUDGET));
        Ok(with(
            controls,
            self.max_time.map(Duration::try_from_secs_f64).transpose()?,
            Controls::with_time_budget,
        ))
    }

    pub fn format(&self) -> Result<Format> {
        named(&self.format)
    }

    pub fn count(&self) -> Result<Option<usize>> {
        word(&self.count, "count")
    }

    pub fn field_size(&self) -> Result<&BigInt> {
        Ok(number(&self.q).ok_or("give the field size q")?)
    }

    fn seed(&self) -> Result<u64> {
        match &self.seed {
            Some(seed) if !seed.is_u64() => {
                Ok(word(&Some(seed.clone().try_into()?), "seed")?.unwrap_or(0))
            }
            seed => Ok(seed.as_ref().and_then(Value::as_u64).unwrap_or(0)),
        }
    }

    fn discriminant(&self) -> Result<Option<i64>> {
        Ok(number(&self.discriminant)
            .map(Discriminant::reading)
            .transpose()?)
    }

    fn order(&self) -> Result<Option<BigInt>> {
        match (number(&self.order), number(&self.trace)) {
            (Some(_), Some(_)) => Err("give the order or the trace, not both".into()),
            (_, Some(trace)) => Ok(Some(self.field_size()? + 1 - trace)),
            (order, _) => Ok(order.cloned()),
        }
    }

    fn modulus(&self) -> Result<Option<Vec<BigInt>>> {
        self.modulus.as_ref().map(Integers::polynomial).transpose()
    }

    fn tower(&self) -> Result<Tower> {
        let [modulus, non_residue] = [&self.twist_modulus, &self.non_residue]
            .map(|given| given.as_ref().map(Integers::polynomial).transpose());
        Ok(with(
            with(Tower::new(), modulus?, Tower::with_modulus),
            non_residue?,
            Tower::with_non_residue,
        ))
    }

    /// What sets the options of any builder.
    pub fn options(&self) -> Result<impl Fn(CmBuilder) -> CmBuilder> {
        let is_polynomial = matches!(
            self.command,
            Some(Command::ClassPolynomial | Command::GenusDivisor)
        );
        let invariant = if is_polynomial && self.invariant.is_none() {
            Invariant::J
        } else {
            named(&self.invariant)?
        };
        let (method, engine, model, modulus) = (
            named(&self.method)?,
            named(&self.engine)?,
            named(&self.model)?,
            self.modulus()?,
        );
        Ok(move |builder: CmBuilder| {
            let builder = builder
                .with_invariant(invariant)
                .with_method(method)
                .with_engine(engine)
                .with_model(model);
            switched(
                with(builder, modulus.clone(), CmBuilder::with_modulus),
                [(self.canonical, CmBuilder::canonical)],
            )
        })
    }

    pub fn builder(&self, controls: &Controls) -> Result<CmBuilder> {
        let builder = match (self.discriminant()?, self.order()?) {
            (Some(discriminant), order) => {
                with(CmBuilder::new(discriminant), order, CmBuilder::with_order)
            }
            (None, Some(order)) => CmBuilder::for_order_with(self.field_size()?, order, controls)?,
            (None, None) if self.bits.is_some() => self.search(controls)?.first()?.builder(),
            (None, None) => return Err("give a discriminant, an order or a size in bits".into()),
        };
        Ok(self.options()?(
            with(builder, number(&self.subgroup), CmBuilder::with_subgroup)
                .with_controls(controls.clone()),
        ))
    }

    pub fn supersingular(&self, controls: &Controls) -> Result<SupersingularBuilder> {
        if !matches!(named(&self.invariant)?, Invariant::Auto | Invariant::J)
            || !matches!(named(&self.method)?, Method::Auto | Method::Full)
        {
            return Err(
                "supersingular curves come from the invariant j and the method full alone".into(),
            );
        }
        let mut builder = SupersingularBuilder::new().with_controls(controls.clone());
        builder = builder
            .with_engine(named(&self.engine)?)
            .with_model(named(&self.model)?);
        builder = with(
            builder,
            self.discriminant()?,
            SupersingularBuilder::with_discriminant,
        );
        builder = with(builder, self.order()?, SupersingularBuilder::with_order);
        builder = with(
            builder,
            number(&self.subgroup),
            SupersingularBuilder::with_subgroup,
        );
        builder = with(builder, self.modulus()?, SupersingularBuilder::with_modulus);
        Ok(switched(
            builder,
            [(self.canonical, SupersingularBuilder::canonical)],
        ))
    }

    fn goal(&self) -> Result<Search> {
        let sizes = (
            word(&self.bits, "bits")?,
            number(&self.q),
            number(&self.order),
        );
        let degrees = (
            number(&self.subgroup),
            word(&self.embedding_degree, "embeddingDegree")?,
            word(&self.mnt, "mnt")?,
            self.freeman,
        );
        let given = || {
            self.discriminant()?
                .ok_or_else(|| Box::<dyn Error>::from("give the discriminant"))
        };
        Ok(match (sizes, degrees) {
            ((Some(bits), None, None), (None, None, None, false)) => Search::bits(bits),
            ((None, Some(size), None), (None, None, None, false)) => Search::field(size),
            ((None, None, Some(order)), (None, None, None, false)) => Search::order(order),
            ((None, Some(size), Some(order)), (None, None, None, false)) if self.cycle => {
                Search::cycle_through(size, order)
            }
            ((None, None, None), (Some(subgroup), Some(degree), None, false)) => {
                Search::cocks_pinch(subgroup, degree)
            }
            ((None, None, None), (None, None, Some(degree), false)) => {
                Search::mnt(degree, given()?)
            }
            ((None, None, None), (None, None, None, true)) => Search::freeman(given()?),
            _ => {
                return Err(
                    "give one of bits, q, order, subgroup with embeddingDegree, mnt and freeman"
                        .into(),
                );
            }
        })
    }

    pub fn search(&self, controls: &Controls) -> Result<Search> {
        let mut search = self
            .goal()?
            .with_controls(controls.clone())
            .with_seed(self.seed()?);
        search = search
            .with_invariant(named(&self.invariant)?)
            .with_model(named(&self.model)?);
        search = with(search, self.discriminant()?, Search::with_discriminant);
        search = with(search, number(&self.trace), Search::with_trace);
        search = with(search, number(&self.divisible_by), Search::divisible_by);
        search = with(
            search,
            self.factors.as_ref().map(Integers::list).transpose()?,
            Search::with_factors,
        );
        search = with(
            search,
            word(&self.max_cofactor, "maxCofactor")?,
            Search::max_cofactor,
        );
        search = with(
            search,
            word(&self.min_class_number, "minClassNumber")?,
            Search::min_class_number,
        );
        search = with(
            search,
            word(&self.two_adicity, "twoAdicity")?,
            Search::two_adicity,
        );
        search = with(search, word(&self.limit, "limit")?, Search::with_limit);
        let switches: [Switch<Search>; 5] = [
            (self.cycle, Search::cycle),
            (self.prime_order, Search::prime_order),
            (self.twist_secure, Search::twist_secure),
            (self.allow_weak, Search::allow_weak),
            (self.montgomery, Search::montgomery),
        ];
        Ok(switched(search, switches))
    }

    pub fn family(&self, controls: &Controls) -> Result<FamilySearch> {
        let family: Family = self.family.as_deref().ok_or("give the family")?.parse()?;
        let mut search = match (number(&self.parameter), word(&self.bits, "bits")?) {
            (Some(parameter), None) => family.with_parameter(parameter),
            (None, Some(bits)) => family.with_bits(bits),
            _ => return Err("give either the parameter or the bits".into()),
        };
        search = with(
            search,
            word(&self.two_adicity, "twoAdicity")?,
            FamilySearch::two_adicity,
        );
        search = with(
            search,
            word(&self.limit, "limit")?,
            FamilySearch::with_limit,
        );
        search = search.with_builder(self.options()?(CmBuilder::new(family.discriminant())));
        Ok(search
            .with_seed(self.seed()?)
            .with_tower(self.tower()?)
            .with_controls(controls.clone()))
    }

    pub fn document(&self, controls: &Controls) -> Result<Document> {
        let (format, tower) = (self.format()?, self.tower()?);
        let arkworks = Arkworks::new().with_version(named(&self.arkworks_version)?);
        let arkworks = switched(
            arkworks,
            [(self.prove_generators, Arkworks::prove_generators)],
        );
        let document = Document::new(format)
            .with_arkworks(arkworks)
            .with_controls(controls.clone());
        // A family has G2 already, and in a search the model is a condition, shown or not.
        let adds_pairing =
            (self.pairing || tower != Tower::new()) && self.command != Some(Command::Pairing);
        let switches: [Switch<Document>; 4] = [
            (
                self.montgomery && (format.has_models() || self.command != Some(Command::Search)),
                Document::montgomery,
            ),
            (self.report, Document::report),
            (self.glv, Document::endomorphism),
            (self.hex, Document::hexadecimal),
        ];
        Ok(switched(
            with(
                document,
                adds_pairing.then_some(tower),
                Document::with_pairing,
            ),
            switches,
        ))
    }
}
