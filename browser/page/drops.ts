// Files that are dropped on the page, or chosen.
import { type FileKind, kindOfFile, READY_FOLDER, type SiteFile } from "../manifest.ts";

/** A name that needs no quotes in a patch. */
export const nameFor = ({ name }: File): string => name.replace(/[^\p{L}\p{N}._-]+/gu, "_");

export function onDrop(take: (file: File) => void): void {
  const carriesFiles = ({ dataTransfer }: DragEvent): boolean => dataTransfer?.types.includes("Files") === true;
  addEventListener("dragover", (event) => carriesFiles(event) && event.preventDefault());
  // It is taken on the way down, or the editor would insert the file as text.
  const drop = (event: DragEvent): void => {
    if (!carriesFiles(event)) return;
    event.preventDefault();
    event.stopPropagation();
    for (const file of event.dataTransfer?.files ?? []) take(file);
  };
  addEventListener("drop", drop, { capture: true });
}

export function chooseFiles(take: (file: File) => void): void {
  const input = Object.assign(document.createElement("input"), { type: "file", multiple: true });
  input.onchange = () => [...(input.files ?? [])].forEach(take);
  input.click();
}

export const filesOfKind = (files: Iterable<SiteFile>, kind: FileKind | undefined): SiteFile[] =>
  [...files].filter(({ path }) => kind !== undefined && kindOfFile(path) === kind);

/** How a patch would name a file: the ready patches' folder is on every search path. */
export const writtenName = ({ path }: SiteFile): string => path.replace(READY_FOLDER, "").slice(1);

/** A first patch for a file that is dropped on an empty editor. */
export const STARTERS: Partial<Record<FileKind, (name: string) => string>> = {
  picture: (name) => `[loadbang] -> [#in ${name}] -> [sepia] -> [#out window]\n`,
  movie: (name) => `[metro 20, 1] -> [#movie ${name}] -> [edges] -> [#out window]\n`,
  sound: (name) =>
    "screen = [#canvas 360 640] -> [#osc 12] -> [#kaleidoscope 6] -> pulse = [#modulate 0.1] -> [#out window]\n" +
    `screen -> [#noise 3] -> pulse:1\nscreen -> [#sound ${name}, loop 1] -> [#unpack 4] -> pulse:2\n`,
};
