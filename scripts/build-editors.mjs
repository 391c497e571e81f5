// Bundles the live view's pages and the extension for VS Code. Each takes its libraries along, with their licences.
import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";

function licencesOf(inputs) {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  return [...folders].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
    return `${name} ${version}\n\n${file ? readFileSync(join(folder, file), "utf8") : license}`;
  });
}

async function bundle(options) {
  const { metafile } = await build({ bundle: true, minify: true, metafile: true, logLevel: "warning", ...options });
  writeFileSync(join(options.outdir, "licenses.txt"), licencesOf(Object.keys(metafile.inputs)).join("\n\n"));
}

export async function buildEditors() {
  const page = (name) => `cli/view/page/${name}`;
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
