// Usage: node wasi.mjs MODULE [ARGUMENT...]
// Runs a wasm32-wasip1 program with this process's environment and standard streams, and no files.
import { readFileSync } from "node:fs";
import { WASI } from "node:wasi";

const args = process.argv.slice(2);
// A panic aborts, and would take the message that the test harness captured with it.
const env = { RUST_TEST_NOCAPTURE: "1", ...process.env };
const wasi = new WASI({ version: "preview1", args, env, returnOnExit: true });
const { instance } = await WebAssembly.instantiate(readFileSync(args[0]), {
  wasi_snapshot_preview1: wasi.wasiImport,
});
process.exitCode = wasi.start(instance);
