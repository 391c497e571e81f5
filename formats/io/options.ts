import type { Given } from "../../runtime/patch/settings.ts";
import type { DecodeOptions, DepthChoice, FilteringOptions, Format } from "./format.ts";
import { formats } from "./registry.ts";

type Values = DecodeOptions & Record<string, unknown>;

const depthOptions = (choice: DepthChoice): DecodeOptions => ({
  depth: choice === 8 ? 8 : 16,
  keepsValues: choice === "auto" || choice === "float",
});

/** What a box has been told about formats. It outlasts `open`, so it may be said before or after. */
export class FormatOptions {
  /** Whether a format that can hold several frames should. */
  append = false;
  /** Changes whenever an option does. */
  version = 0;
  #depth: DepthChoice = 8;
  readonly #byFormat = new Map<Format, Record<string, unknown>>();
  readonly #filtering: FilteringOptions | undefined;

  constructor(filtering?: FilteringOptions) {
    this.#filtering = filtering;
  }

  set depth(depth: DepthChoice) {
    this.#depth = depth;
    for (const values of this.#byFormat.values()) Object.assign(values, depthOptions(depth));
    this.version++;
  }

  /** The bits of a bare grid that is written. */
  get depth(): 8 | 16 {
    return this.#depth === 16 ? 16 : 8;
  }

  get depthChoice(): DepthChoice {
    return this.#depth;
  }

  /** The current values for a format, in an object that later changes show in. */
  of(format: Format): Values {
    let values = this.#byFormat.get(format);
    if (!values) {
      const initial = Object.entries(format.settings ?? {}).map(([name, { initial }]) => [name, initial]);
      values = { ...Object.fromEntries(initial), ...depthOptions(this.#depth), filtering: this.#filtering };
      this.#byFormat.set(format, values as Values);
    }
    return values as Values;
  }

  /**
   * Sets an option in every format that has it, and returns whether any has. Formats differ in what they take
   * under one name, so a value is refused only if the open format refuses it, or all of them do.
   */
  set(name: string, given: Given, open?: Format): boolean {
    const taken: [Format, string, unknown][] = [];
    const refusals: unknown[] = [];
    for (const format of formats.all)
      for (const [key, setting] of Object.entries(format.settings ?? {})) {
        if (key !== name && setting.kind.unset !== name) continue;
        try {
          taken.push([format, key, setting.parse(key, key === name ? given : name)]);
        } catch (error) {
          if (format === open) throw error;
          refusals.push(error);
        }
      }
    if (taken.length === 0 && refusals.length > 0) throw refusals[0];
    for (const [format, key, value] of taken) this.of(format)[key] = value;
    this.version++;
    return taken.length > 0;
  }

  static names(): string[] {
    return [...new Set(formats.all.flatMap((format) => Object.keys(format.settings ?? {})))];
  }
}
