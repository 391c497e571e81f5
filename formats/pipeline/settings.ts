import type { PictureDepth } from "../../runtime/picture/index.ts";
import type { FilteringOptions, Format, MetadataChoice } from "../io/format.ts";
import { FormatOptions } from "../io/options.ts";
import type { Fit } from "../pictures/fit.ts";

/** The flags that `apply` and `batch` share, as plain data. Each can change the output. */
export interface FilterSettings {
  readonly format?: string;
  readonly quality?: number;
  readonly depth?: PictureDepth;
  readonly metadata?: MetadataChoice;
  readonly fit?: Fit;
  readonly codec?: string;
  readonly framerate?: string;
  readonly mute?: boolean;
  readonly keepGoing?: boolean;
}

export interface FilterFlags extends FilterSettings {
  readonly strip?: boolean;
}

/** Those settings alone, out of a command's flags. */
export function filterSettingsIn(flags: FilterFlags): FilterSettings {
  const { format, quality, depth, strip, fit, codec, framerate, mute, keepGoing } = flags;
  return { format, quality, depth, metadata: strip ? "none" : flags.metadata, fit, codec, framerate, mute, keepGoing };
}

/** Whether these settings change a file even if its filter and its format do not. */
export function changesFile({ format, metadata = "all", ...others }: FilterSettings): boolean {
  return metadata !== "all" || Object.values(others).some((value) => value !== undefined);
}

/** It throws for a value that the output's format refuses, or if that is not known, that every format does. */
export function formatOptionsFor(
  settings: FilterSettings,
  output?: Format,
  filtering?: FilteringOptions,
): FormatOptions {
  const options = new FormatOptions(filtering);
  options.depth = "auto";
  options.append = true;
  for (const name of ["quality", "codec", "framerate"] as const) {
    const value = settings[name];
    if (value !== undefined) options.set(name, value, output);
  }
  return options;
}
