// The formats' part of a host: how a box opens the files and devices that it names.
import type { Atom } from "../runtime/index.ts";
import type { Format, OpenReader, Owner, Writer } from "./io/format.ts";
import type { FormatOptions } from "./io/options.ts";

export interface Formats {
  /** Takes the atoms of an `open` message. `places` lists where a file of a name may be. */
  openReader(
    atoms: readonly Atom[],
    options: FormatOptions,
    owner: Owner,
    places: (name: string) => string[],
  ): OpenReader;
  openWriter(atoms: readonly Atom[], options: FormatOptions, owner: Owner): Writer & { readonly format?: Format };
  /** Fails now, and not at the first frame, if the atoms name a file that cannot be written. */
  checkOpensForWriting(atoms: readonly Atom[]): void;
  /** Runs an action by which a patch itself closes a file, and so declares it whole. */
  closingOnPurpose(action: () => void): void;
  isWindow(format: Format | undefined): boolean;
}

declare module "../runtime/host.ts" {
  interface Host {
    readonly formats: Formats;
  }
}

export { host } from "../runtime/host.ts";
