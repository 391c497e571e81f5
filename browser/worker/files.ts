// The files of the exported folder and those dropped on the page. A patch can name no others.
import { resolve } from "pathe";
import { fail } from "../../runtime/errors.ts";
import type { Files } from "../../runtime/host.ts";
import { FONT_FOLDER, READY_FOLDER, type SiteFile } from "../manifest.ts";

declare const FileReaderSync: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer };

interface Entry extends SiteFile {
  readonly stamp: string;
  bytes?: Uint8Array;
}

const entries = new Map<string, Entry>();
let stamps = 0;

export function addFile(file: SiteFile): void {
  entries.set(file.path, { ...file, stamp: String(++stamps) });
}

export const fileAt = (path: string): Entry =>
  entries.get(resolve(path)) ?? fail("there is no such file here; drop it on the page");

/** A box reads within its message, and a worker may block. */
export function download(address: string): Uint8Array {
  const request = new XMLHttpRequest();
  request.open("GET", address, false);
  request.responseType = "arraybuffer";
  request.send();
  return request.status === 200 ? new Uint8Array(request.response) : fail(`the server answers ${request.status}`);
}

const pathsBelow = (folder: string): string[] => {
  const start = resolve(folder).replace(/\/?$/, "/");
  return [...entries.keys()].flatMap((path) => (path.startsWith(start) ? path.slice(start.length) : []));
};

export const files: Files = {
  readyPatches: READY_FOLDER,
  kindOf: (path) => (entries.has(resolve(path)) ? "file" : pathsBelow(path).length > 0 ? "folder" : undefined),
  list: (folder) => [...new Set(pathsBelow(folder).map((path) => path.split("/")[0]))].sort(),
  read(path, maxBytes) {
    const entry = fileAt(path);
    const { source } = entry;
    entry.bytes ??=
      typeof source === "string" ? download(source) : new Uint8Array(new FileReaderSync().readAsArrayBuffer(source));
    return entry.bytes.subarray(0, maxBytes);
  },
  claim: (path) => entries.get(resolve(path))?.stamp ?? "",
  fonts: () => pathsBelow(FONT_FOLDER).map((name) => `${FONT_FOLDER}/${name}`),
};
