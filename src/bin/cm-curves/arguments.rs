//! The commands and their options.

use crate::values::{Coefficients, byte_size, polynomial, shard, time_span, word};
use clap::{ArgGroup, Args, Parser, Subcommand, ValueEnum};
use cm_curves::integer::parse_integer;
use cm_curves::pairing::Family;
use cm_curves::{ArkworksVersion, BigInt, Engine, Format, Invariant, Method, Model};
use std::path::PathBuf;
use std::time::Duration;

/// Elliptic curves of prescribed order, by complex multiplication.
#[derive(Parser)]
#[command(
    name = "cm-curves",
    version,
    after_help = "Numbers may be decimal, 0x hexadecimal, or expressions such as 2^255-19.\n\
Exit status: 0 done, 1 no such curve or refused, 2 wrong usage."
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub shared: Shared,
}

#[derive(Subcommand)]
pub enum Command {
    /// Build a curve over a given field
    Curve(Box<CurveArguments>),
    /// Print a class polynomial as GP reads it
    Classpoly(ClasspolyArguments),
    /// Print the j-invariants of all curves with a discriminant, ascending
    Roots(RootsArguments),
    /// Describe a discriminant: class group, genus field, invariants, cost, orders
    Info(InfoArguments),
    /// Find a curve with wanted properties
    Search(Box<SearchArguments>),
    /// Build a curve of a pairing-friendly family, with G2
    Pairing(Box<PairingArguments>),
    /// Check what a file claims about its curves
    Verify(VerifyArguments),
    /// Check a curve from elsewhere, find its order and its D, and print it in any format
    Import(Box<ImportArguments>),
    /// Print the completions for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
#[command(next_help_heading = "Shared options")]
pub struct Shared {
    /// auto, j, gamma2, weber, weber-trace, double-eta[:p1,p2], atkin[:N] or ramanujan [default: auto; j for classpoly]
    #[arg(long, global = true)]
    pub invariant: Option<Invariant>,
    /// auto, full, genus, genus-conjugates or tower
    #[arg(long, global = true, default_value = "auto")]
    pub method: Method,
    /// auto, analytic or crt
    #[arg(long, global = true, default_value = "auto")]
    pub engine: Engine,
    /// The output format
    #[arg(long, global = true, default_value = "text")]
    pub format: Format,
    /// The number of threads [default: all cores]
    #[arg(long, global = true, value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// The seed of a random search
    #[arg(long, global = true, value_name = "N", default_value = "0", value_parser = word::<u64>)]
    pub seed: u64,
    /// The memory budget, as in 512M or 16GiB [default: 4GiB]
    #[arg(long, global = true, value_name = "SIZE", value_parser = byte_size)]
    pub max_memory: Option<u64>,
    /// The time budget for one reference core, as in 90s, 10m or 2h [default: 2h for the CRT engine outside a job]
    #[arg(long, global = true, value_name = "TIME", value_parser = time_span)]
    pub max_time: Option<Duration>,
}

/// A job of the CRT engine.
#[derive(Args)]
pub struct Work {
    /// Keep the work in this folder, and go on from what is there
    #[arg(long = "work", value_name = "DIR")]
    pub folder: Option<PathBuf>,
    /// Do only this share of the work, as in 3/100 (from 0 to 99), and print nothing
    #[arg(long, value_name = "I/N", requires = "folder", value_parser = shard)]
    pub shard: Option<(u32, u32)>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum ModelName {
    /// The paper's equation
    Standard,
    /// a = -3
    #[value(alias = "a=-3")]
    MinusThree,
    /// The least a, then the least b
    Smallest,
}

impl From<ModelName> for Model {
    fn from(name: ModelName) -> Self {
        match name {
            ModelName::Standard => Self::Standard,
            ModelName::MinusThree => Self::MinusThree,
            ModelName::Smallest => Self::Smallest,
        }
    }
}

/// How a curve is finished and shown.
#[derive(Args)]
pub struct Finish {
    /// Take the curve with the least j, the same in every release
    #[arg(long)]
    pub canonical: bool,
    /// The Weierstrass equation to give
    #[arg(long, value_enum, default_value = "standard")]
    pub model: ModelName,
    #[command(flatten)]
    pub field: FieldPolynomial,
    #[command(flatten)]
    pub additions: Additions,
}

/// What is shown beside a curve.
#[derive(Args)]
pub struct Additions {
    /// Add the Montgomery and twisted Edwards models (text, JSON and arkworks)
    #[arg(long, visible_alias = "edwards")]
    pub montgomery: bool,
    /// Add embedding degree, twist, class number and attack cost (text and JSON)
    #[arg(long)]
    pub report: bool,
    /// Add the endomorphism of least degree, with its eigenvalue and a reduced basis
    #[arg(long)]
    pub glv: bool,
    /// Add G2, with its twist and its tower of fields
    #[arg(long)]
    pub pairing: bool,
    /// The polynomial of the field of G2, as z^2+5 [default: from the least non-residues]
    #[arg(long, value_name = "POLYNOMIAL", allow_hyphen_values = true, value_parser = polynomial)]
    pub twist_modulus: Option<Coefficients>,
    /// The non-residue in that field that defines the twist, as z+9 [default: the least]
    #[arg(long, value_name = "ELEMENT", allow_hyphen_values = true, value_parser = polynomial)]
    pub non_residue: Option<Coefficients>,
    /// Give field elements in hexadecimal; those of a binary field as their bits (text)
    #[arg(long)]
    pub hex: bool,
    /// The release that the format arkworks is for: 0.5 or 0.6
    #[arg(long, value_name = "VERSION", default_value = "0.6")]
    pub arkworks_version: ArkworksVersion,
    /// For arkworks, factor p - 1 and r - 1 for up to a second each, to prove the fields' generators
    #[arg(long)]
    pub prove_generators: bool,
}

#[derive(Args)]
pub struct FieldPolynomial {
    /// The field polynomial, as z^3+z+1 or by coefficients, constant term first, as 1,1,0,1
    #[arg(long, value_name = "POLYNOMIAL", allow_hyphen_values = true, value_parser = polynomial)]
    pub modulus: Option<Coefficients>,
}

#[derive(Args)]
#[command(group(ArgGroup::new("determined").required(true).multiple(true).args(["discriminant", "order", "trace", "supersingular"])))]
pub struct CurveArguments {
    /// The discriminant [default: derived from q and the order]
    #[arg(short = 'D', long, value_name = "D", allow_hyphen_values = true)]
    #[arg(value_parser = parse_integer)]
    pub discriminant: Option<BigInt>,
    /// The field size, a prime power
    #[arg(short = 'q', long, value_name = "Q", allow_hyphen_values = true)]
    #[arg(value_parser = parse_integer)]
    pub field_size: BigInt,
    /// The number of points [default: the least prime order, else the least]
    #[arg(long, value_name = "N", allow_hyphen_values = true, value_parser = parse_integer)]
    pub order: Option<BigInt>,
    /// The trace, q + 1 - order
    #[arg(
        long,
        value_name = "T",
        conflicts_with = "order",
        allow_hyphen_values = true
    )]
    #[arg(value_parser = parse_integer)]
    pub trace: Option<BigInt>,
    /// A supersingular curve; with -D, from a root of that class polynomial
    #[arg(long, conflicts_with = "folder")]
    pub supersingular: bool,
    /// The prime order of the subgroup to give a generator for; it picks the order if none is given [default: the largest]
    #[arg(long, value_name = "R", value_parser = parse_integer)]
    pub subgroup: Option<BigInt>,
    #[command(flatten)]
    pub finish: Finish,
    #[command(flatten)]
    pub work: Work,
}

#[derive(Args)]
pub struct Discriminant {
    /// The discriminant; a positive n reads as -n, or else as -4n
    #[arg(
        short = 'D',
        long = "discriminant",
        value_name = "D",
        allow_hyphen_values = true
    )]
    #[arg(value_parser = parse_integer)]
    pub value: BigInt,
}

#[derive(Args)]
pub struct ClasspolyArguments {
    #[command(flatten)]
    pub discriminant: Discriminant,
    /// Print the divisor over the genus field; with --format gp its square roots are exact
    #[arg(long)]
    pub genus: bool,
    /// Reduce modulo this number, or for --genus modulo a prime above it
    #[arg(long = "mod", value_name = "N", allow_hyphen_values = true, value_parser = parse_integer)]
    pub modulus: Option<BigInt>,
    #[command(flatten)]
    pub work: Work,
}

#[derive(Args)]
pub struct RootsArguments {
    /// The discriminant; a positive n reads as -n, or else as -4n
    #[arg(short = 'D', long, value_name = "D", allow_hyphen_values = true)]
    #[arg(value_parser = parse_integer, required_unless_present = "supersingular")]
    pub discriminant: Option<BigInt>,
    /// The supersingular j in the field: all, or with -D the roots of that class polynomial
    #[arg(long)]
    pub supersingular: bool,
    /// Give them in hexadecimal; those of a binary field as their bits (text)
    #[arg(long)]
    pub hex: bool,
    /// The field size, a prime power
    #[arg(short = 'q', long, value_name = "Q", allow_hyphen_values = true)]
    #[arg(value_parser = parse_integer)]
    pub field_size: BigInt,
    #[command(flatten)]
    pub field: FieldPolynomial,
}

#[derive(Args)]
pub struct InfoArguments {
    #[command(flatten)]
    pub discriminant: Discriminant,
    /// Also list the possible orders over this field
    #[arg(short = 'q', long, value_name = "Q", allow_hyphen_values = true)]
    #[arg(value_parser = parse_integer)]
    pub field_size: Option<BigInt>,
}

#[derive(Args)]
#[command(group(ArgGroup::new("goal").required(true).multiple(true).args(["bits", "field_size", "order", "subgroup", "mnt", "freeman"])))]
#[command(group(ArgGroup::new("factored").multiple(true).args(["order", "subgroup", "divisible_by"])))]
pub struct SearchArguments {
    /// A prime field of exactly this many bits
    #[arg(long, value_name = "N")]
    #[arg(conflicts_with_all = ["field_size", "order", "subgroup", "mnt"])]
    #[arg(value_parser = word::<u32>)]
    pub bits: Option<u32>,
    /// This field
    #[arg(short = 'q', long, value_name = "Q", conflicts_with_all = ["subgroup", "mnt"])]
    #[arg(allow_hyphen_values = true, value_parser = parse_integer)]
    pub field_size: Option<BigInt>,
    /// This number of points; with -q and --cycle, the cycle that has this curve
    #[arg(long, value_name = "N", conflicts_with_all = ["subgroup", "mnt"])]
    #[arg(allow_hyphen_values = true, value_parser = parse_integer)]
    pub order: Option<BigInt>,
    /// This trace, with --bits; 1 gives an anomalous curve
    #[arg(long, value_name = "T", requires = "bits", allow_hyphen_values = true, value_parser = parse_integer)]
    pub trace: Option<BigInt>,
    /// The order is a multiple of N; a bound on the cofactor is then about order/N
    #[arg(long, value_name = "N", allow_hyphen_values = true, value_parser = parse_integer)]
    pub divisible_by: Option<BigInt>,
    /// Prime factors of the order, of the subgroup's order or of the divisor
    #[arg(
        long,
        value_name = "P1,P2,...",
        requires = "factored",
        value_delimiter = ','
    )]
    #[arg(value_parser = parse_integer)]
    pub factors: Vec<BigInt>,
    /// A subgroup of this order, prime or not (Cocks-Pinch)
    #[arg(
        long,
        value_name = "R",
        requires = "embedding_degree",
        conflicts_with = "mnt"
    )]
    #[arg(value_parser = parse_integer)]
    pub subgroup: Option<BigInt>,
    /// The embedding degree of that subgroup
    #[arg(long, value_name = "K", requires = "subgroup")]
    #[arg(conflicts_with_all = ["bits", "field_size", "order", "mnt"])]
    #[arg(value_parser = word::<u32>)]
    pub embedding_degree: Option<u32>,
    /// An MNT curve of embedding degree 3, 4 or 6
    #[arg(long, value_name = "K", requires = "discriminant", value_parser = word::<u32>)]
    pub mnt: Option<u32>,
    /// A Freeman curve, of embedding degree 10
    #[arg(long, requires = "discriminant")]
    #[arg(conflicts_with_all = ["bits", "field_size", "order", "subgroup", "mnt"])]
    pub freeman: bool,
    /// This discriminant only
    #[arg(short = 'D', long, value_name = "D", allow_hyphen_values = true)]
    #[arg(value_parser = parse_integer)]
    pub discriminant: Option<BigInt>,
    /// Two curves of prime order, with field size and order swapped
    #[arg(long)]
    pub cycle: bool,
    /// The order is prime
    #[arg(long)]
    pub prime_order: bool,
    /// The order is a prime times at most C [default: 256 with --bits and -q]
    #[arg(long, value_name = "C", value_parser = word::<u64>)]
    pub max_cofactor: Option<u64>,
    /// The twist's order meets the same bound
    #[arg(long)]
    pub twist_secure: bool,
    /// The class number is at least H
    #[arg(long, value_name = "H", default_value = "1", value_parser = word::<u64>)]
    pub min_class_number: u64,
    /// 2^S divides q - 1 and r - 1, where the search chooses them
    #[arg(long, value_name = "S", default_value = "0", value_parser = word::<u32>)]
    pub two_adicity: u32,
    /// Keep anomalous curves and small embedding degrees
    #[arg(long)]
    pub allow_weak: bool,
    /// Print this many results; JSON is then an array of them
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub count: Option<u32>,
    /// Give up after this many discriminants or candidates [default: 2^32]
    #[arg(long, value_name = "STEPS", value_parser = word::<u64>)]
    pub limit: Option<u64>,
    #[command(flatten)]
    pub finish: Finish,
}

#[derive(Args)]
#[command(group(ArgGroup::new("goal").required(true).args(["parameter", "bits"])))]
pub struct PairingArguments {
    /// bn, bls12, bls24, bls48, kss16, kss18 or bw6
    #[arg(long)]
    pub family: Family,
    /// The parameter u, of either sign; for bw6, that of the BLS12 curve below
    #[arg(long, value_name = "U", allow_hyphen_values = true, value_parser = parse_integer)]
    pub parameter: Option<BigInt>,
    /// A p of exactly this many bits, with the u of least signed Hamming weight first
    #[arg(long, value_name = "N", value_parser = word::<u32>)]
    pub bits: Option<u32>,
    /// 2^S divides r - 1
    #[arg(long, value_name = "S", default_value = "0", value_parser = word::<u32>)]
    pub two_adicity: u32,
    /// Print this many results; JSON is then an array of them
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub count: Option<u32>,
    /// Give up after this many candidates [default: 2^32]
    #[arg(long, value_name = "STEPS", value_parser = word::<u64>)]
    pub limit: Option<u64>,
    #[command(flatten)]
    pub finish: Finish,
}

#[derive(Args)]
pub struct Input {
    /// JSON, text, PEM or DER, with one curve or several; - is standard input
    pub file: PathBuf,
    /// Take only the curve of this name
    #[arg(long)]
    pub name: Option<String>,
    /// Without an order, try those of the discriminants up to this size [default: 10^6, less above 512 bits]
    #[arg(long, value_name = "SIZE", value_parser = word::<u64>)]
    pub max_discriminant: Option<u64>,
}

#[derive(Args)]
pub struct ImportArguments {
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub additions: Additions,
}

#[derive(Args)]
pub struct VerifyArguments {
    #[command(flatten)]
    pub input: Input,
    /// Fail also where a claim is neither refuted nor proved
    #[arg(long)]
    pub strict: bool,
}
