// All the outputs of one file, and what each keeps of it.
import { existsSync } from "node:fs";
import { fail } from "../../runtime/index.ts";
import type { Description } from "../io/description.ts";
import type { FilteringOptions, Format, OpenReader } from "../io/format.ts";
import { numbered, numberIn } from "../io/names.ts";
import type { FileRequest } from "../io/open.ts";
import { isSameFile } from "../io/overwrite.ts";
import { filesOf } from "../io/sequence.ts";
import { anticipateWriting, canShowGamut } from "../movies/formats.ts";
import { LossLog } from "./loss-log.ts";
import { lossesInPlace, lossesOf } from "./losses.ts";
import type { Outline } from "./outline.ts";
import { checkCanBeWritten, formatOfOutput, isSameKind, isSequence, type OutputRequest } from "./output-names.ts";
import { changesFile, type FilterSettings, formatOptionsFor } from "./settings.ts";
import { type Guard, Sink } from "./sink.ts";

export interface OutputsOptions {
  readonly input: FileRequest;
  /** One for each of the outline's outlets, or none. */
  readonly outputs: readonly OutputRequest[];
  readonly outline: Outline;
  readonly settings: FilterSettings;
  /** Whether an output may take the place of the input although it loses something. */
  readonly force?: boolean;
  /** The paths to search for an input file. */
  readonly places?: (name: string) => string[];
  readonly guard: Guard;
  readonly warn: (problem: string) => void;
}

function replacesInput(output: OutputRequest, input: FileRequest): boolean {
  if (!isSequence(output)) return isSameFile(input.name, output.name);
  return (filesOf(input.name) ?? [input.name]).some((file) => {
    const number = numberIn(output.name, file);
    return number !== undefined && isSameFile(file, numbered(output.name, number));
  });
}

export class Outputs {
  /** With the choice of metadata that is in effect. */
  readonly settings: FilterSettings;
  /** For the reader, whose losses concern every output. */
  readonly filtering: FilteringOptions;
  readonly losses: LossLog;
  /** There are none until `open`. */
  sinks: readonly Sink[] = [];
  readonly #given: OutputsOptions;
  readonly #inPlace: OutputRequest | undefined;

  /** `inputFormat` gives the format that the reader has found so far. It throws for a setting that an output refuses. */
  constructor(given: OutputsOptions, inputFormat: () => Format | undefined) {
    const { input, outputs, outline, settings, force, warn } = given;
    const { fit, keepGoing, mute, codec } = settings;
    this.#given = given;
    this.#inPlace = outputs.find((output) => replacesInput(output, input));
    const chosen = settings.metadata ?? outline.metadata;
    const metadata = chosen ?? (fit && !this.#inPlace ? "public" : "all");
    this.settings = { ...settings, metadata };
    this.losses = new LossLog(warn, this.#inPlace && !force ? input.name : undefined);
    const canShow: FilteringOptions["canShow"] = (gamut) =>
      outputs.length > 0 &&
      outputs.every((output) => canShowGamut(formatOfOutput(output, inputFormat()), codec, gamut));
    const { geometry } = outline.depthNeeds;
    const keepsGeography = !chosen;
    this.filtering = { fit, keepGoing, mute, metadata, keepsGeography, geometry, canShow, warn: this.losses.add };
    for (const { format } of outputs) {
      if (format) checkCanBeWritten(format);
      formatOptionsFor(settings, format);
    }
  }

  /** Starts what can be done before the input has been read. */
  anticipate(): void {
    for (const { format } of this.#given.outputs) if (format) anticipateWriting(format, this.settings.codec);
  }

  open(reader: OpenReader, first: Description = {}): void {
    const { outputs, outline } = this.#given;
    this.sinks = outputs.map((output, i) => this.#sinkFor(output, outline.outlets[i].quality, reader, first));
  }

  /** Refuses to put a single picture in the place of an input that has turned out to have more. */
  checkHoldsSecondFrame(): void {
    const output = this.#inPlace;
    if (!output || isSequence(output)) return;
    const { frames = "one" } = this.sinks[this.#given.outputs.indexOf(output)].format;
    if (frames === "one")
      fail(`cannot write ${output.name}: it is an input, and would be cut down to 1 frame`, "OVERWRITE");
  }

  /** Makes them appear, once the input has ended after so many frames. They are encoded side by side. */
  async finish(frames: number): Promise<void> {
    if (this.sinks.length === 0) this.losses.admit();
    const ends = await Promise.allSettled(this.sinks.map((sink) => sink.finish(frames)));
    for (const end of ends) if (end.status === "rejected") throw end.reason;
  }

  #sinkFor(output: OutputRequest, quality: number | undefined, reader: OpenReader, first: Description): Sink {
    const { outline, guard, warn } = this.#given;
    const format = formatOfOutput(output, reader.format, first);
    const settings = { ...this.settings, quality: quality ?? this.settings.quality };
    const { stretches } = outline.depthNeeds;
    const isLive = !reader.canRewind;
    const [lossesIn, lose] = output === this.#inPlace ? [lossesInPlace, this.losses.add] : [lossesOf, warn];
    return new Sink({
      request: { ...output, format },
      options: formatOptionsFor(settings, format, { ...this.filtering, warn: lose }),
      isLive,
      keepsFirst: reader.format?.holds !== "grids",
      isBare: outline.isBare,
      originalOf: (frame) => (isLive || changesFile(settings) ? undefined : this.#originalOf(frame, reader, output)),
      guard,
      admit: (result) => {
        this.losses.admit();
        for (const loss of lossesIn(result, format, { ...settings, stretches })) lose(loss);
      },
      warn,
    });
  }

  /** One file can be copied to one file, and each of many to a numbered one. */
  #originalOf({ file }: Description, { format }: OpenReader, output: OutputRequest): string | undefined {
    const { input, places = (name) => [name] } = this.#given;
    const path = file ?? places(input.name).find(existsSync);
    if (path === undefined || isSequence(output) !== (file !== undefined)) return undefined;
    return isSameKind(path, format, output) ? path : undefined;
  }
}
