const element = (id) => document.getElementById(id);

/** Each job has its own worker: a module's memory never shrinks, but it ends with its worker. */
let worker = null;

/** A `fraction` of null means that the work has no known end. */
function show({ status, fraction = 0, curve = "", error = "" }) {
  // Writing the same text again would have a screen reader repeat it.
  if (element("status").textContent !== status) element("status").textContent = status;
  const measurable = fraction !== null;
  element("percentage").textContent = worker && measurable ? `${Math.floor(100 * fraction)}%` : "";
  if (measurable) element("progress").value = fraction;
  else element("progress").removeAttribute("value");
  element("cancel").disabled = !worker;
  element("curve").textContent = curve;
  element("error").textContent = error;
}

/** A busy worker reads no messages, so it is terminated and not asked to stop. */
function stop() {
  if (!worker) return;
  worker.onmessage = worker.onerror = null;
  worker.terminate();
  worker = null;
}

function finish(outcome) {
  stop();
  show(outcome);
}

function start(request) {
  stop();
  const startTime = performance.now();
  worker = new Worker("worker.js", { type: "module" });
  worker.onmessage = ({ data }) => {
    if (data.kind === "progress") {
      // A search reports the share of its bound, and mostly succeeds long before that.
      const fraction = data.stage === "search" ? null : data.fraction;
      show({ status: `Stage: ${data.stage}`, fraction });
    } else if (data.kind === "curve") {
      const seconds = (performance.now() - startTime) / 1000;
      finish({ status: `Done in ${seconds.toFixed(2)} s`, fraction: 1, curve: data.text });
    } else {
      finish({ status: "Failed", error: data.text });
    }
  };
  worker.onerror = ({ message }) => {
    finish({ status: "Failed", error: message ?? "The module did not load. Is pkg/ built?" });
  };
  worker.postMessage(request);
  show({ status: "Starting" });
}

function onSubmit(id, toRequest) {
  element(id).addEventListener("submit", (event) => {
    event.preventDefault();
    start(toRequest(event.target.elements));
  });
}

onSubmit("from-field", ({ discriminant, q }) => ({ discriminant: discriminant.value, q: q.value }));
onSubmit("from-size", ({ bits, seed }) => ({ bits: bits.valueAsNumber, seed: seed.valueAsNumber }));
element("cancel").addEventListener("click", () => finish({ status: "Cancelled" }));
