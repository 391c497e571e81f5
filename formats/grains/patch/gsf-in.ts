// `#in gsf`: the grains of one segment as frames.
import { statSync } from "node:fs";
import { attempt, fail, Grid } from "../../../runtime/index.ts";
import { versionOf } from "../../io/file-reader.ts";
import type { Owner, Reader } from "../../io/format.ts";
import { isStandardInput } from "../../io/input.ts";
import { PIXEL_FORMATS, SAMPLE_FORMATS } from "../codes.ts";
import { GsfReader, inputName } from "../gsf/reader.ts";
import type { Grain } from "../kinds.ts";
import type { Timestamp } from "../time.ts";
import type { GsfOptions } from "./settings.ts";

export function sendTimestamp(owner: Owner | undefined, time: Timestamp): void {
  owner?.emit({ selector: "timestamp", atoms: [String(time)] });
}

export class GsfFrames implements Reader {
  position = 0;
  keepsType = false;
  readonly canRewind: boolean;
  readonly #path: string;
  readonly #options: GsfOptions;
  readonly #owner: Owner | undefined;
  readonly #context: string;
  #reader: GsfReader | undefined;
  /** The file, and the segment, that the reader is on. */
  #version = "";
  #localId: number | undefined;
  /** The frame that the reader is at. */
  #next = 0;

  constructor(path: string, options: GsfOptions, owner?: Owner) {
    this.#path = path;
    this.#options = options;
    this.#owner = owner;
    this.#context = `cannot read ${inputName(path)}`;
    this.canRewind = attempt(this.#context, () => !isStandardInput(path) && statSync(path).isFile());
  }

  read(): Grid | undefined {
    const grain = this.#grain(this.position);
    if (!grain) return undefined;
    // One bad grain does not hold up the rest.
    const grid = attempt(`${this.#context}: frame ${this.position++}`, () => this.#gridOf(grain));
    sendTimestamp(this.#owner, grain.originTimestamp);
    return grid;
  }

  seek(frame: number): void {
    if (!this.canRewind && frame < this.#next)
      fail(`cannot go back to frame ${frame} in ${inputName(this.#path)}, which is a pipe`);
    this.position = frame;
  }

  close(): void {
    this.#reader?.close();
    this.#reader = undefined;
  }

  #gridOf(grain: Grain): Grid {
    this.keepsType = true;
    if (grain.type === "audio" && SAMPLE_FORMATS.has(grain.format)) return grain.toGrid();
    if (grain.type !== "video" || !PIXEL_FORMATS.has(grain.format))
      return Grid.from([grain.data.length], grain.data.slice());
    const picture = grain.toGrid(this.#options);
    // Components of 32 bits fit no other type.
    this.keepsType = picture.type === "int64";
    return picture;
  }

  /** A file is read again from its start when it has changed, or to go back. After a fault it ends. */
  #grain(wanted: number): Grain | undefined {
    const { segment } = this.#options;
    const version = this.canRewind ? `${attempt(this.#context, () => versionOf(this.#path))} ${segment}` : "";
    if (!this.#reader || version !== this.#version || wanted < this.#next) {
      this.close();
      this.#reader = new GsfReader(this.#path);
      this.#version = version;
      this.#next = 0;
      this.#localId = undefined;
    }
    const reader = this.#reader;
    const declared = reader.head.segments.map(({ localId }) => localId);
    for (;;) {
      const localId = segment ?? this.#localId ?? declared.at(0);
      const localIds = localId === undefined ? undefined : [localId];
      const entry = reader.read({ localIds, data: this.#next < wanted ? "skip" : "reuse" });
      if (!entry && this.#next === 0 && localId !== undefined && !declared.includes(localId))
        fail(`${inputName(this.#path)} has no segment ${localId}; it has ${declared.join(", ") || "none"}`);
      this.#localId ??= entry?.localId;
      if (!entry) return undefined;
      this.#next++;
      if (this.#next === wanted + 1) return entry.grain;
    }
  }
}
