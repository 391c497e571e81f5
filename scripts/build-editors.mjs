// Bundles the live view's pages and the extension for VS Code. Each takes its libraries along, with their licences.
import { cpSync } from "node:fs";
import { build } from "esbuild";
import { writeLicences } from "./licences.mjs";

async function bundle(options) {
  const { metafile } = await build({ bundle: true, minify: true, metafile: true, logLevel: "warning", ...options });
  writeLicences(metafile, options.outdir);
}

export async function buildEditors() {
  const page = (name) => `live/page/${name}`;
  const entryPoints = ["main.ts", "style.css", "stage.ts", "stage.css"].map(page);
  await bundle({ entryPoints, format: "esm", outdir: "dist/view" });
  for (const name of ["index.html", "stage.html"]) cpSync(page(name), `dist/view/${name}`);
  await bundle({
    entryPoints: ["editors/extension.js"],
    platform: "node",
    external: ["vscode"],
    outdir: "editors/dist",
  });
}
