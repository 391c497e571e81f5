// The folder that `export` writes. It is filled apart and then moved in, so that a failure leaves the last one whole.
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { basename, join } from "node:path";
import { MANIFEST_FILE, type Manifest, type SiteFile } from "../../browser/manifest.ts";
import { PACKAGE_ROOT } from "../../native/package-root.ts";
import { attempt, fail } from "../../runtime/index.ts";
import type { Asset } from "./assets.ts";

const FILES_FOLDER = "files";
const DIST = join(PACKAGE_ROOT, "dist");
const KERNELS = join(DIST, "prebuilt/kernels.wasm");

const PAGES = {
  editor: { html: "index.html", script: "editor.js", style: "style.css" },
  piece: { html: "stage.html", script: "piece.js", style: "stage.css" },
};

/** CodeMirror writes a style element. Nothing may come from another site, or go to one. */
const POLICY =
  "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src data:; media-src blob:; base-uri 'none'; form-action 'none'";

const escaped = (text: string): string => text.replace(/[&<]/g, (char) => `&#${char.charCodeAt(0)};`);

export interface Site {
  readonly page: keyof typeof PAGES;
  readonly title: string;
  readonly manifest: Omit<Manifest, "files">;
  /** By the path that the patch sees. */
  readonly assets: ReadonlyMap<string, Asset>;
}

function pageOf({ page, title }: Site): string {
  const { html, script } = PAGES[page];
  return readFileSync(join(DIST, "view", html), "utf8")
    .replace(/<script .*<\/script>/, `<script type="module" src="${script}"></script>`)
    .replace(
      /<title>.*<\/title>/,
      () => `<meta http-equiv="Content-Security-Policy" content="${POLICY}" /><title>${escaped(title)}</title>`,
    )
    .replaceAll("?token=TOKEN", "");
}

function writeAssets(folder: string, assets: Site["assets"]): SiteFile[] {
  mkdirSync(join(folder, FILES_FOLDER));
  return Array.from(assets, ([path, { content, ...facts }], index) => {
    const source = `${FILES_FOLDER}/${index}-${basename(path).replace(/[^\w.-]/g, "_")}${facts.raw ? ".raw" : ""}`;
    if (typeof content === "function") content(join(folder, source));
    else writeFileSync(join(folder, source), content);
    return { path, source, ...facts };
  });
}

function fill(folder: string, site: Site): void {
  const others = Object.values(PAGES).flatMap(({ script }) => (script === PAGES[site.page].script ? [] : script));
  const files = writeAssets(folder, site.assets);
  for (const name of readdirSync(join(DIST, "browser")))
    if (!others.includes(name)) cpSync(join(DIST, "browser", name), join(folder, name));
  const { style } = PAGES[site.page];
  cpSync(join(DIST, "view", style), join(folder, style));
  cpSync(KERNELS, join(folder, basename(KERNELS)));
  writeFileSync(join(folder, MANIFEST_FILE), JSON.stringify({ ...site.manifest, files } satisfies Manifest));
  writeFileSync(join(folder, "index.html"), pageOf(site));
}

/** It replaces an earlier export, and spares whatever else is in the folder. */
export function writeSite(folder: string, site: Site): void {
  if (!existsSync(KERNELS))
    fail("this copy has no WebAssembly kernels; they come with the tarball, and `npm run site` builds them");
  attempt(`cannot write ${folder}`, () => {
    mkdirSync(folder, { recursive: true });
    const isEarlierExport = existsSync(join(folder, MANIFEST_FILE));
    const staging = mkdtempSync(join(folder, ".gridpatch-"));
    try {
      fill(staging, site);
      const names = readdirSync(staging);
      const taken = names.find((name) => existsSync(join(folder, name)));
      if (taken && !isEarlierExport) fail(`that would overwrite its ${taken}, which no export wrote`, "OVERWRITE");
      rmSync(join(folder, FILES_FOLDER), { recursive: true, force: true });
      for (const name of names) renameSync(join(staging, name), join(folder, name));
    } finally {
      rmSync(staging, { recursive: true });
    }
  });
}
