// Exported pieces in Chromium, from a static server on loopback.
import { readFileSync } from "node:fs";
import { serveFolder } from "../browser/static-server.js";
import { launchChromium } from "../support/chromium.js";
import { at, gridpatch, median, table } from "./support.mjs";

const WARM_MS = 1500;
const MEASURED_MS = 3000;

/** Notes the time of each frame that reaches the canvas. */
function notePaints() {
  const { putImageData } = CanvasRenderingContext2D.prototype;
  window.paints = [];
  CanvasRenderingContext2D.prototype.putImageData = function (...args) {
    putImageData.apply(this, args);
    window.paints.push(performance.now());
  };
}

/** Plays a piece in a new browser, and gives what `measure` gives once it has shown a frame. */
async function playing(args, [height, width], isIsolated, measure) {
  gridpatch("export", ...args, "-o", at("site"));
  const server = await serveFolder(at("site"), { isIsolated });
  const browser = await launchChromium();
  try {
    const page = await browser.newPage({ viewport: { width, height } });
    await page.addInitScript(notePaints);
    await page.goto(server.url.href);
    await page.waitForFunction(() => globalThis.paints.length > 0, undefined, { polling: 100 });
    return await measure(page, server, browser);
  } finally {
    await browser.close();
    server.close();
  }
}

async function rates(page, server) {
  await page.waitForTimeout(WARM_MS + MEASURED_MS);
  const paints = await page.evaluate("paints");
  const counted = paints.filter((time) => time > paints[0] + WARM_MS);
  return [(1000 * (counted.length - 1)) / (counted.at(-1) - counted[0]), paints[0], server.gzipBytes() / 1e6];
}

/** The resident megabytes of the page's process around each thousandth frame, as a median since the collector saws. */
async function memory(page, _, browser) {
  const { processInfo } = await (await browser.newBrowserCDPSession()).send("SystemInfo.getProcessInfo");
  const residentOf = ({ id }) => Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${id}/status`, "utf8"))[1]) / 1024;
  const samples = Array.from({ length: 11 }, () => []);
  for (let frames = 0; frames < 11_000; frames = await page.evaluate("paints.length")) {
    const renderers = processInfo.filter(({ type }) => type === "renderer");
    samples[Math.floor(frames / 1000)].push(Math.max(...renderers.map(residentOf)));
    await page.waitForTimeout(100);
  }
  return [2, 6, 10].map((thousand) => median(samples[thousand]));
}

export default async function browser() {
  const rows = [];
  for (const [size, isIsolated] of [
    [[360, 640], false],
    [[360, 640], true],
    [[720, 1280], false],
    [[720, 1280], true],
  ]) {
    const measured = await playing(["prism", `rows=${size[0]}`, `columns=${size[1]}`], size, isIsolated, rates);
    rows.push([`prism at ${size.join(" by ")}`, isIsolated ? "all cores" : "one", ...measured]);
  }
  table(["Piece", "Threads", "Frames painted a second", "First frame, ms", "Compressed, MB"], rows);
  const megabytes = await playing(["prism", "rows=90", "columns=160", "--fast"], [90, 160], false, memory);
  table(["Resident MB after frames", "2,000", "6,000", "10,000"], [["prism at 90 by 160", ...megabytes]]);
}
