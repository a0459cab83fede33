// The page in headless Chromium, served as plain files.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname } from "node:path";
import { after, test } from "node:test";
import { chromium } from "playwright-core";
import { benchmarkCurve, natively } from "./common.js";

const CONTENT_TYPES = {
  ".css": "text/css",
  ".html": "text/html",
  ".js": "text/javascript",
  ".wasm": "application/wasm",
};

const server = createServer(async (request, response) => {
  const { pathname } = new URL(request.url, "http://localhost");
  try {
    const body = await readFile(new URL(`../web${pathname}`, import.meta.url));
    response.writeHead(200, { "content-type": CONTENT_TYPES[extname(pathname)] }).end(body);
  } catch {
    response.writeHead(404).end();
  }
});
await once(server.listen(0, "127.0.0.1"), "listening");

const browser = await chromium.launch({
  executablePath:
    process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
  args: ["--disable-gpu", "--disable-quic"],
});

after(async () => {
  await browser.close();
  server.close();
});

function pageTest(name, body) {
  test(name, { timeout: 120_000 }, async () => {
    const page = await browser.newPage();
    const scriptErrors = [];
    page.on("pageerror", (error) => scriptErrors.push(error));
    try {
      await page.goto(`http://127.0.0.1:${server.address().port}/index.html`);
      await body(page);
      assert.deepEqual(scriptErrors, []);
    } finally {
      await page.close();
    }
  });
}

async function submitField(page, { discriminant, q }) {
  await page.getByLabel("Discriminant D").fill(discriminant);
  await page.getByLabel("Field size q").fill(q);
  await page.getByRole("button", { name: "Build the curve" }).click();
}

const waitForStatus = (page, text) => page.getByRole("status").filter({ hasText: text }).waitFor();

async function assertShowsNativeCurve(page, request) {
  await waitForStatus(page, /Done|Failed/);
  assert.equal(await page.getByRole("alert").textContent(), "");
  assert.equal(await page.locator("#curve").textContent(), natively([request])[0].text);
}

pageTest("builds a curve from the D and q that the page opens with", async (page) => {
  await page.getByRole("button", { name: "Build the curve" }).click();
  await assertShowsNativeCurve(page, { discriminant: "-40039", q: "2^163" });
});

pageTest("finds a curve from a size", async (page) => {
  await page.getByLabel("Bits of q").fill("192");
  await page.getByLabel("Seed").fill("7");
  await page.getByRole("button", { name: "Find a curve" }).click();
  await assertShowsNativeCurve(page, { bits: 192, seed: 7 });
});

pageTest("shows an error, and clears it for the next job", async (page) => {
  await submitField(page, { discriminant: "-7", q: "15" });
  await waitForStatus(page, "Failed");
  assert.match(await page.getByRole("alert").textContent(), /prime/);

  const request = { discriminant: "-7", q: "23" };
  await submitField(page, request);
  await assertShowsNativeCurve(page, request);
});

pageTest("shows progress, cancels a long job, and runs another", async (page) => {
  const started = page.waitForEvent("worker");
  await submitField(page, benchmarkCurve("-400002311"));
  const worker = await started;
  await waitForStatus(page, /Stage: (evaluation|product)/);
  await page.waitForFunction(() => {
    const { value } = document.querySelector("progress");
    return value > 0.01 && value < 1;
  });

  const cancel = page.getByRole("button", { name: "Cancel" });
  const closed = worker.waitForEvent("close");
  await cancel.click();
  assert.equal(await page.getByRole("status").textContent(), "Cancelled");
  assert.ok(await cancel.isDisabled());

  const request = benchmarkCurve("-9563");
  await submitField(page, request);
  await assertShowsNativeCurve(page, request);
  await closed;
});

pageTest("shows a search as work without a known end", async (page) => {
  await page.getByLabel("Bits of q").fill("4096");
  await page.getByRole("button", { name: "Find a curve" }).click();
  await waitForStatus(page, "Stage: search");
  assert.equal(await page.getByRole("progressbar").getAttribute("value"), null);
});

pageTest("says so when the module is missing", async (page) => {
  await page.context().route("**/pkg/*", (route) => route.fulfill({ status: 404 }));
  await submitField(page, { discriminant: "-7", q: "23" });
  await waitForStatus(page, "Failed");
  assert.notEqual(await page.getByRole("alert").textContent(), "");
});
