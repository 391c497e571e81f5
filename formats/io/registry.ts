import { fail } from "../../runtime/index.ts";
import type { Format } from "./format.ts";

class FormatRegistry {
  /** The latest first, so that a plug-in can claim a suffix or a signature. */
  readonly all: Format[] = [];

  add(...added: readonly Format[]): void {
    for (const format of added) {
      const taken = [format.name, ...(format.aliases ?? [])].find((name) => this.byName(name));
      if (taken) fail(`there is already a format named ${taken}`);
      this.all.unshift(format);
    }
  }

  byName(name: string): Format | undefined {
    return this.all.find((format) => format.name === name || format.aliases?.includes(name));
  }

  bySuffix(suffix: string): Format | undefined {
    return this.all.find((format) => format.suffixes?.includes(suffix));
  }

  bySignature(head: Buffer): Format | undefined {
    return this.all.find((format) => format.signature?.(head));
  }

  names(): string[] {
    return this.all.flatMap((format) => [format.name, ...(format.aliases ?? [])]).sort();
  }

  suffixes(): string[] {
    return this.all.flatMap((format) => format.suffixes ?? []).sort();
  }
}

export const formats = new FormatRegistry();
