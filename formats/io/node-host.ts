// Makes Node the host, in all but the formats, which `formats/index.ts` provides.
import { closeSync, openSync, readdirSync, readFileSync, statSync } from "node:fs";
import { homedir } from "node:os";
import paths, { dirname, join } from "node:path";
import { getSystemErrorMap } from "node:util";
import { kernelSource } from "../../native/kernel-source.ts";
import { PACKAGE_ROOT } from "../../native/package-root.ts";
import { require } from "../../native/require.ts";
import { type Files, provideHost } from "../../runtime/host.ts";
import { orNothing } from "../../runtime/or-nothing.ts";
import { access } from "./access.ts";
import { readSome, STDIN } from "./descriptors.ts";
import { checkNotResult, protectInput } from "./overwrite.ts";

const PIECE_BYTES = 1 << 16;

/** Reading in pieces bounds a pipe or a device too, which has no size to ask for. */
function readStart(path: string, maxBytes: number): Uint8Array {
  const descriptor = path === "-" ? STDIN : openSync(path, "r");
  const pieces: Buffer[] = [];
  try {
    for (let total = 0; total < maxBytes && pieces.at(-1)?.length !== 0; total += pieces[pieces.length - 1].length) {
      const piece = Buffer.allocUnsafe(Math.min(PIECE_BYTES, maxBytes - total));
      pieces.push(piece.subarray(0, readSome(descriptor, piece, null)));
    }
  } finally {
    if (descriptor !== STDIN) closeSync(descriptor);
  }
  return Buffer.concat(pieces);
}

function fontFolders(): string[] {
  const { env, platform } = process;
  const home = homedir();
  if (platform === "darwin") return [join(home, "Library/Fonts"), "/Library/Fonts", "/System/Library/Fonts"];
  if (platform === "win32")
    return [join(env.LOCALAPPDATA ?? home, "Microsoft/Windows/Fonts"), join(env.WINDIR ?? "C:/Windows", "Fonts")];
  const shared = (env.XDG_DATA_DIRS || "/usr/local/share:/usr/share").split(":");
  const data = [env.XDG_DATA_HOME || join(home, ".local/share"), ...shared];
  return [join(home, ".fonts"), ...data.map((folder) => join(folder, "fonts"))];
}

const files: Files = {
  readyPatches: join(PACKAGE_ROOT, "patches"),
  kindOf(path) {
    const status = orNothing(() => statSync(path, { throwIfNoEntry: false }));
    return status && (status.isFile() ? "file" : status.isDirectory() ? "folder" : "stream");
  },
  list: (folder) => readdirSync(folder),
  read: (path, maxBytes) => (maxBytes === undefined ? readFileSync(path) : readStart(path, maxBytes)),
  claim(path) {
    access.checkFile(path);
    checkNotResult(path);
    protectInput(path);
    const status = orNothing(() => statSync(path, { bigint: true }));
    return status ? `${status.ino} ${status.size} ${status.mtimeNs} ${status.ctimeNs}` : "";
  },
  fonts() {
    const bundled = join(dirname(require.resolve("dejavu-fonts-ttf/package.json")), "ttf");
    return [bundled, ...fontFolders()].flatMap((folder) => {
      const names = orNothing(() => readdirSync(folder, { recursive: true, encoding: "utf8" })) ?? [];
      return names.map((name) => join(folder, name)).sort();
    });
  },
};

provideHost({
  files,
  paths,
  kernels: kernelSource,
  time: { nextTurn: () => new Promise((resolve) => setImmediate(resolve)), cpuUsage: () => process.cpuUsage() },
  load: require,
  describeError: (error) =>
    "errno" in error && typeof error.errno === "number" ? getSystemErrorMap().get(error.errno)?.[1] : undefined,
  warn: (message) => process.emitWarning(message, { code: "GRIDPATCH_EVALUATOR" }),
});
