// What the page offers. The names of the fields are those of the package's requests.

/** A label, and for anything but a line of text its kind or its choices. */
export const FIELDS = {
  discriminant: ["Discriminant D"],
  q: ["Field size q"],
  order: ["Order"],
  trace: ["Trace"],
  subgroup: ["Subgroup order"],
  modulus: ["Field polynomial"],
  model: ["Equation", ["", "minus-three", "smallest"]],
  canonical: ["The least j", "switch"],
  supersingular: ["Supersingular", "switch"],
  invariant: ["Invariant", ["", "j", "gamma2", "weber", "weber-trace", "double-eta", "atkin", "ramanujan"]],
  mod: ["Modulo"],
  bits: ["Bits of q"],
  primeOrder: ["Prime order", "switch"],
  cycle: ["Cycle of two curves", "switch"],
  twistSecure: ["Twist-secure", "switch"],
  twoAdicity: ["Two-adicity"],
  maxCofactor: ["Largest cofactor"],
  minClassNumber: ["Least class number"],
  divisibleBy: ["Order divisible by"],
  factors: ["Known factors"],
  embeddingDegree: ["Embedding degree"],
  mnt: ["MNT degree", ["", "3", "4", "6"]],
  freeman: ["Freeman curve", "switch"],
  allowWeak: ["Allow weak curves", "switch"],
  seed: ["Seed"],
  count: ["Number of results"],
  family: ["Family", ["bls12", "bn", "bls24", "bls48", "kss16", "kss18", "bw6"]],
  parameter: ["Parameter u"],
  twistModulus: ["Polynomial of G2's field"],
  nonResidue: ["Non-residue"],
  input: ["The curve, as JSON, PEM or text", "lines"],
  name: ["Name in the file"],
  maxDiscriminant: ["Largest |D| to try"],
  pairing: ["G2", "switch"],
  glv: ["GLV endomorphism", "switch"],
  montgomery: ["Montgomery and Edwards", "switch"],
  report: ["Security report", "switch"],
  hex: ["Hexadecimal", "switch"],
  arkworksVersion: ["arkworks version", ["", "0.5"]],
};

const PLAIN = ["text", "json"];
const ALL = [...PLAIN, "gp", "sage", "pem", "arkworks"];
const SHOWN = "glv montgomery report hex arkworksVersion";
const TOWER = "twistModulus nonResidue";

/** By the name of the package's function. */
export const TASKS = {
  curve: {
    title: "Build a curve over a field",
    about: "Give q, and D, the order or both. A supersingular curve needs q alone.",
    main: "q discriminant order model supersingular",
    more: `trace subgroup modulus invariant ${TOWER} canonical pairing ${SHOWN}`,
    formats: ALL,
  },
  search: {
    title: "Search for a curve",
    about: "Give a size, a field or an order. Pairing-friendly goals are under the further options.",
    main: "bits q order twoAdicity primeOrder cycle twistSecure",
    more: `discriminant maxCofactor minClassNumber trace divisibleBy subgroup embeddingDegree mnt factors seed count
      model ${TOWER} freeman allowWeak pairing ${SHOWN}`,
    formats: ALL,
  },
  pairing: {
    title: "A pairing-friendly curve",
    about: "Give a size or the parameter u. The format arkworks is a whole pairing for BN and BLS12.",
    main: "family bits parameter twoAdicity",
    more: `seed count ${TOWER} ${SHOWN}`,
    formats: ALL,
  },
  importCurve: {
    title: "Check and convert a curve",
    about: "Proves the order and finds D. A private key is never shown, nor put in the link.",
    main: "input",
    more: `name maxDiscriminant ${TOWER} pairing ${SHOWN}`,
    formats: ALL,
  },
  verify: {
    title: "Verify a curve's claims",
    about: "Says of each claim how it was proved.",
    main: "input",
    more: "name maxDiscriminant",
    formats: PLAIN,
  },
  orders: {
    title: "The possible orders",
    about: "For a field and a discriminant.",
    main: "q discriminant supersingular",
    more: "",
    formats: PLAIN,
  },
  roots: {
    title: "All j-invariants",
    about: "Those of a discriminant, or the supersingular ones.",
    main: "q discriminant supersingular",
    more: "modulus hex",
    formats: PLAIN,
  },
  classPolynomial: {
    title: "A class polynomial",
    about: "Hilbert's, unless you choose another invariant.",
    main: "discriminant invariant mod",
    more: "",
    formats: PLAIN,
  },
};

export const EXAMPLES = {
  Helios: { task: "curve", q: "2^255-19", discriminant: "-7857907", model: "minus-three" },
  secp256k1: { task: "curve", q: "2^256-2^32-977", discriminant: "-3", order: "2^256-0x14551231950b75fc4402da1732fc9bebf", glv: "on" },
  "BLS12-381": { task: "pairing", family: "bls12", parameter: "-0xd201000000010000" },
  "A cycle": { task: "search", bits: "255", twoAdicity: "32", cycle: "on" },
  SIKEp434: { task: "curve", q: "(2^216*3^137-1)^2", supersingular: "on" },
  "Your own": { task: "importCurve", input: '{"p": "2^255-19", "a2": 486662, "a4": 1,\n "order": "8*(2^252+27742317777372353535851937790883648493)"}' },
};
