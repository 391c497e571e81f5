import type { Depth } from "../../runtime/picture/samples.ts";
import type { FilteringOptions, Format } from "../io/format.ts";
import { FormatOptions } from "../io/options.ts";
import type { Fit } from "../pictures/fit.ts";

/** The flags that `apply` and `batch` share, as plain data. Each can change the output. */
export interface FilterSettings {
  readonly format?: string;
  readonly quality?: number;
  readonly depth?: Depth;
  readonly strip?: boolean;
  readonly fit?: Fit;
  readonly codec?: string;
  readonly framerate?: string;
  readonly mute?: boolean;
  readonly keepGoing?: boolean;
}

/** Those settings alone, out of a command's flags. */
export function filterSettingsIn(flags: FilterSettings): FilterSettings {
  const { format, quality, depth, strip, fit, codec, framerate, mute, keepGoing } = flags;
  return { format, quality, depth, strip, fit, codec, framerate, mute, keepGoing };
}

/** It throws for a value that the output's format refuses, or if that is not known, that every format does. */
export function formatOptionsFor(
  settings: FilterSettings,
  output?: Format,
  filtering?: FilteringOptions,
): FormatOptions {
  const options = new FormatOptions(filtering);
  options.depth = settings.depth ?? 8;
  options.append = true;
  for (const name of ["quality", "codec", "framerate"] as const) {
    const value = settings[name];
    if (value !== undefined) options.set(name, value, output);
  }
  return options;
}
