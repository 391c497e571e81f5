// Bundles the live view's pages, the browser's host and the extension for VS Code. Each takes its libraries along, with their licences.
import { cpSync } from "node:fs";
import { build } from "esbuild";
import { writeLicences } from "./licences.mjs";

/** Builds into one folder, with each set of options. */
async function bundle(outdir, ...builds) {
  const shared = { bundle: true, minify: true, metafile: true, logLevel: "warning", outdir };
  const results = await Promise.all(builds.map((options) => build({ ...shared, ...options })));
  writeLicences({ inputs: Object.assign({}, ...results.map(({ metafile }) => metafile.inputs)) }, outdir);
}

/** What `gridpatch export` copies. It does not build if anything in it imports Node. */
function buildBrowser() {
  const pages = { editor: "browser/page/editor.ts", piece: "browser/page/piece.ts" };
  // A worker can load a classic script without waiting for an event.
  const scripts = {
    worker: "browser/worker/main.ts",
    "kernel-worker": "browser/worker/kernel-worker.ts",
    libraries: "browser/worker/libraries.ts",
    microphone: "browser/page/microphone.ts",
  };
  return bundle("dist/browser", { entryPoints: pages, format: "esm" }, { entryPoints: scripts, format: "iife" });
}

export async function buildEditors() {
  const page = (name) => `live/page/${name}`;
  const entryPoints = ["main.ts", "style.css", "stage.ts", "stage.css"].map(page);
  await bundle("dist/view", { entryPoints, format: "esm" });
  for (const name of ["index.html", "stage.html"]) cpSync(page(name), `dist/view/${name}`);
  await buildBrowser();
  await bundle("editors/dist", { entryPoints: ["editors/extension.js"], platform: "node", external: ["vscode"] });
}
