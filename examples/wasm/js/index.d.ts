/** Text is read as on the command line, as in "2^255 - 19". A number must be exact. */
export type Integer = bigint | number | string;
/** As "z^2 + 1", or by coefficients from the constant term up. */
export type Polynomial = string | readonly Integer[];
/** In an extension field, the coefficients from the constant term up. */
export type Element = bigint | bigint[];
export type Format = "text" | "json" | "gp" | "sage" | "pem" | "arkworks";
export type Family = "bn" | "bls12" | "bls24" | "bls48" | "kss16" | "kss18" | "bw6";

export interface Options {
  /** Ends the work at once; the promise is rejected with the signal's reason. */
  signal?: AbortSignal;
  onProgress?(stage: string, fraction: number): void;
  /** What the command line says on standard error, such as that a subgroup is weak. */
  onNote?(text: string): void;
}

export interface Common {
  /** The answer is then text in this format. */
  format?: Format;
  /** In bytes; 1 GiB by default. */
  maxMemory?: Integer;
  /** In seconds of the estimate for one native core. */
  maxTime?: number;
}

export interface Engines extends Common {
  invariant?: string;
  method?: "auto" | "full" | "genus" | "genus-conjugates" | "tower";
  engine?: "auto" | "analytic" | "crt";
}

export interface Additions {
  montgomery?: boolean;
  report?: boolean;
  glv?: boolean;
  pairing?: boolean;
  twistModulus?: Polynomial;
  nonResidue?: Polynomial;
  hex?: boolean;
  arkworksVersion?: "0.5" | "0.6";
  proveGenerators?: boolean;
}

export interface Finish extends Engines, Additions {
  canonical?: boolean;
  model?: "standard" | "minus-three" | "smallest";
  modulus?: Polynomial;
}

export interface FieldRequest extends Engines {
  q: Integer;
  discriminant?: Integer;
  supersingular?: boolean;
  modulus?: Polynomial;
  hex?: boolean;
}

export interface CurveRequest extends FieldRequest, Finish {
  order?: Integer;
  trace?: Integer;
  subgroup?: Integer;
}

export interface Scan {
  bits?: Integer;
  twoAdicity?: Integer;
  seed?: Integer;
  /** The answer is then an array of so many results. */
  count?: Integer;
  limit?: Integer;
}

export interface SearchRequest extends Scan, Finish {
  q?: Integer;
  order?: Integer;
  subgroup?: Integer;
  embeddingDegree?: Integer;
  mnt?: Integer;
  freeman?: boolean;
  discriminant?: Integer;
  trace?: Integer;
  divisibleBy?: Integer;
  factors?: string | readonly Integer[];
  /** A result is then a pair of curves. */
  cycle?: boolean;
  primeOrder?: boolean;
  maxCofactor?: Integer;
  twistSecure?: boolean;
  minClassNumber?: Integer;
  allowWeak?: boolean;
}

export interface PairingRequest extends Scan, Common, Additions {
  family: Family;
  parameter?: Integer;
}

export interface FileRequest extends Common {
  input: string | Uint8Array | ArrayBuffer;
  name?: string;
  maxDiscriminant?: Integer;
}

export interface PolynomialRequest extends Engines {
  discriminant: Integer;
}

export interface Subgroup {
  order: bigint;
  cofactor: bigint;
  x: Element;
  y: Element;
}

export interface Endomorphism {
  degree: number;
  eigenvalue: bigint;
  basis: [[bigint, bigint], [bigint, bigint]];
  x_numerator: Element[];
  x_denominator: Element[];
  y_numerator: Element[];
  y_denominator: Element[];
}

export interface Pairing {
  family?: Family;
  parameter?: bigint;
  embedding_degree: number;
  twist_degree: number;
  twist_type: "D" | "M" | null;
  tower: { degree: number; non_residue: bigint[] }[];
  base_generator?: Element;
  twist: Curve;
}

/** y² + a1·xy + a3·y = x³ + a2·x² + a4·x + a6, with the keys of the command line's JSON. */
export interface Curve extends Record<"j" | "a1" | "a2" | "a3" | "a4" | "a6", Element> {
  format: 1;
  name?: string;
  p: bigint;
  degree: number;
  modulus?: bigint[];
  discriminant?: bigint;
  supersingular?: true;
  anomalous?: true;
  order: bigint;
  trace: bigint;
  invariant?: string;
  method?: string;
  engine?: string;
  subgroup?: Subgroup;
  composite_subgroup?: Subgroup;
  endomorphism?: Endomorphism;
  pairing?: Pairing;
  montgomery?: Record<string, Element>;
  twisted_edwards?: Record<string, Element>;
  report?: Record<string, unknown>;
}

export type Verification = Record<string, { proved: boolean; reason: string }>;

export interface Info {
  class_number: number;
  invariant: string;
  method: string;
  engine: string;
  estimated_seconds: number;
}

type Answer<R, T> = Promise<R extends { format: Format } ? string : T>;
type Counted<R, T> = R extends { count: Integer } ? T[] : T;

export function curve<const R extends CurveRequest>(request: R, options?: Options): Answer<R, Curve>;
export function search<const R extends SearchRequest>(
  request: R,
  options?: Options,
): Answer<R, Counted<R, R extends { cycle: true } ? [Curve, Curve] : Curve>>;
export function pairing<const R extends PairingRequest>(
  request: R,
  options?: Options,
): Answer<R, Counted<R, Curve & { pairing: Pairing }>>;
/** A file of several curves gives an array. */
export function importCurve<const R extends FileRequest & Additions>(
  request: R,
  options?: Options,
): Answer<R, Curve | Curve[]>;
export function verify<const R extends FileRequest>(
  request: R,
  options?: Options,
): Answer<R, Verification | Verification[]>;
export function roots<const R extends FieldRequest>(request: R, options?: Options): Answer<R, Element[]>;
export function orders<const R extends FieldRequest>(request: R, options?: Options): Answer<R, bigint[]>;
export function info<const R extends PolynomialRequest>(request: R, options?: Options): Answer<R, Info>;
/** The coefficients, from the constant term up. */
export function classPolynomial<const R extends PolynomialRequest & { mod?: Integer }>(
  request: R,
  options?: Options,
): Answer<R, bigint[]>;
export function genusDivisor(request: PolynomialRequest, options?: Options): Promise<string>;
