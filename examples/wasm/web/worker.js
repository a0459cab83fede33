import init, { run } from "./pkg/cm_curves_wasm.js";

/** A stage can report a thousand times, which is more than a screen can show. */
const REPORT_INTERVAL_MS = 30;

onmessage = async ({ data: request }) => {
  let last = { stage: "", time: 0 };
  const progress = (stage, fraction) => {
    const time = performance.now();
    if (stage !== last.stage || time - last.time >= REPORT_INTERVAL_MS) {
      last = { stage, time };
      postMessage({ kind: "progress", stage, fraction });
    }
  };
  try {
    await init();
    postMessage({ kind: "curve", text: run(JSON.stringify(request), { progress }) });
  } catch (error) {
    postMessage({ kind: "error", text: error.message });
  }
};
