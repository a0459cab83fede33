import * as library from "./pkg/index.js";
import { EXAMPLES, FIELDS, TASKS } from "./tasks.js";

const element = (id) => document.getElementById(id);
const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
const form = element("request");
const { task: taskChoice, format: formatChoice } = form.elements;
/** What a key, a JSON Web Key or OpenSSL's description of one has in it. */
const SECRET = /PRIVATE KEY|"d"\s*:\s*"|priv:/;
let running = null;

function field(name, value) {
  const [text, kind] = FIELDS[name];
  let control;
  if (Array.isArray(kind)) {
    control = make("select", { name });
    control.append(...kind.map((choice) => new Option(choice || "default", choice, false, choice === value)));
  } else if (kind === "switch") control = make("input", { name, type: "checkbox", checked: value === "on" });
  else if (kind === "lines") control = make("textarea", { name, rows: 8, value: value ?? "" });
  else control = make("input", { name, value: value ?? "", autocapitalize: "off" });
  const isWide = kind === "lines" || ["q", "order"].includes(name);
  const label = make("label", { className: kind === "switch" ? "switch" : isWide ? "wide" : "" });
  label.append(...(kind === "switch" ? [control, text] : [text, control]));
  return label;
}

/** Shows the fields of a task with these values, which may come from anybody's link. */
function fill(values) {
  taskChoice.value = Object.hasOwn(TASKS, values.task) ? values.task : "curve";
  const { about, main, more, formats } = TASKS[taskChoice.value];
  const [shown, hidden] = [main, more].map((names) => names.match(/\w+/g) ?? []);
  const isSwitch = (name) => Number(FIELDS[name][1] === "switch");
  const fields = (names) => names.toSorted((a, b) => isSwitch(a) - isSwitch(b)).map((name) => field(name, values[name]));
  element("about").textContent = about;
  element("main-fields").replaceChildren(...fields(shown));
  element("more-fields").replaceChildren(...fields(hidden));
  Object.assign(element("more"), { hidden: hidden.length === 0, open: hidden.some((name) => values[name]) });
  formatChoice.replaceChildren(...formats.map((name) => new Option(name, name, false, name === values.format)));
}

const entered = () => Object.fromEntries([...new FormData(form)].filter(([, value]) => value.trim() !== ""));

function link(values) {
  const shared = Object.entries(values).filter(([, value]) => !SECRET.test(value));
  return `#${new URLSearchParams(shared)}`;
}

/** A `fraction` of null means that the work has no known end. */
function show({ status, fraction = 0, result = "", error = "" }) {
  // Writing the same text again would have a screen reader repeat it.
  if (element("status").textContent !== status) element("status").textContent = status;
  const measurable = fraction !== null;
  element("percentage").textContent = running && measurable ? `${Math.floor(100 * fraction)}%` : "";
  if (measurable) element("progress").value = fraction;
  else element("progress").removeAttribute("value");
  element("cancel").disabled = !running;
  element("copy").disabled = !result;
  element("result").textContent = result;
  element("error").textContent = error;
}

async function run() {
  running?.abort();
  const own = (running = new AbortController());
  const { task, ...values } = entered();
  const request = Object.fromEntries(
    Object.entries(values).map(([name, value]) => [name, FIELDS[name]?.[1] === "switch" || value]),
  );
  const start = performance.now();
  element("notes").replaceChildren();
  show({ status: "Starting" });
  const outcome = await library[task](request, {
    signal: own.signal,
    // A search reports the share of its bound, and mostly succeeds long before that.
    onProgress: (stage, fraction) => show({ status: `Stage: ${stage}`, fraction: stage === "search" ? null : fraction }),
    onNote: (text) => element("notes").append(make("li", { textContent: `Note: ${text}.` })),
  }).then(
    (result) => ({ status: `Done in ${((performance.now() - start) / 1000).toFixed(2)} s`, fraction: 1, result }),
    (error) => (own.signal.aborted ? { status: "Cancelled" } : { status: "Failed", error: error.message }),
  );
  if (running !== own) return;
  running = null;
  show(outcome);
}

function openLink() {
  fill(location.hash ? Object.fromEntries(new URLSearchParams(location.hash.slice(1))) : EXAMPLES.Helios);
  run();
}

function copies(id, text) {
  const button = element(id);
  const label = button.textContent;
  button.addEventListener("click", async () => {
    try {
      await navigator.clipboard.writeText(text());
      button.textContent = "Copied";
    } catch {
      // A page that is not served securely has no clipboard.
      button.textContent = "Not allowed";
    }
    setTimeout(() => (button.textContent = label), 1500);
  });
}

taskChoice.append(...Object.entries(TASKS).map(([name, { title }]) => new Option(title, name)));
element("examples").append(
  ...Object.entries(EXAMPLES).map(([name, values]) => make("a", { textContent: name, href: link(values) })),
);
taskChoice.addEventListener("change", () => fill({ task: taskChoice.value, input: entered().input }));
formatChoice.addEventListener("change", () => form.requestSubmit());
form.addEventListener("submit", (event) => {
  event.preventDefault();
  history.replaceState(null, "", link(entered()));
  run();
});
element("cancel").addEventListener("click", () => running.abort());
copies("copy", () => element("result").textContent);
copies("link", () => new URL(link(entered()), location.href).href);
addEventListener("hashchange", openLink);
openLink();
