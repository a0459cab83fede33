// Prints the module's size, and its speed against the native program.
import { cpus } from "node:os";
import { gzipSync } from "node:zlib";
import { benchmarkCurve, benchmarkDiscriminants, inWasm, moduleBytes, natively } from "./tests/common.js";

/** The best run counts. A short job needs many before V8 has optimised all its code. */
const LEAST_MILLISECONDS = 3000;

const JOBS = [
  ...benchmarkDiscriminants.map((discriminant) => [`D = ${discriminant}`, benchmarkCurve(discriminant)]),
  ["D = −40039, q = 2¹⁶³", { discriminant: "-40039", q: "2^163" }],
  [
    "Hilbert class polynomial, D = −120120, h = 128",
    { discriminant: "-120120", invariant: "j", output: "class-polynomial" },
  ],
  ["search for a prime order, 256 bits", { bits: 256, seed: 1 }],
];

function bestTime(replies) {
  const failure = replies.find(({ failed }) => failed);
  if (failure) throw new Error(failure.text);
  return Math.min(...replies.map(({ milliseconds }) => milliseconds));
}

const kibibytes = (bytes) => `${Math.round(bytes.length / 1024)} KiB`;
const compressed = gzipSync(moduleBytes, { level: 9 });
console.log(`${cpus()[0].model}, Node ${process.version}`);
console.log(`module: ${kibibytes(moduleBytes)}, ${kibibytes(compressed)} with gzip\n`);
console.log("| job | native, ms | wasm, ms | ratio |\n| --- | ---: | ---: | ---: |");
for (const [name, request] of JOBS) {
  const replies = [];
  const end = performance.now() + LEAST_MILLISECONDS;
  while (performance.now() < end) replies.push(inWasm(request));
  const wasm = bestTime(replies);
  const native = bestTime(natively(replies.map(() => request)));
  const columns = [native, wasm, wasm / native].map((value) => value.toFixed(1));
  console.log(`| ${name} | ${columns.join(" | ")}× |`);
}
