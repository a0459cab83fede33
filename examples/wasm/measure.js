// Prints the module's size, and its speed against the native program.
import { cpus } from "node:os";
import { gzipSync } from "node:zlib";
import { benchmarkCurve, inWasm, moduleBytes, natively } from "./tests/common.js";

/** The best run counts, as the first ones include V8's optimising compiler and cold caches. */
const RUNS = 7;

const JOBS = [
  ["D = −9563, h = 18, 256-bit q", benchmarkCurve("-9563")],
  ["D = −2042040, h = 448, 256-bit q", benchmarkCurve("-2042040")],
  ["D = −10000271, h = 3265, 256-bit q", benchmarkCurve("-10000271")],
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
  const requests = Array(RUNS).fill(request);
  const native = bestTime(natively(requests));
  const wasm = bestTime(requests.map((each) => inWasm(each)));
  const columns = [native, wasm, wasm / native].map((value) => value.toFixed(1));
  console.log(`| ${name} | ${columns.join(" | ")}× |`);
}
