import { fail } from "../errors.ts";
import type { ObjectClass } from "./object.ts";

/** The object classes that patches can name, by family. */
export class ClassRegistry {
  readonly families = new Map<string, ObjectClass[]>();
  /** Finds what an error of a box is about, by its offset in the box as it is written. */
  mistakeIn?: (className: string, written: string, message: string) => { readonly from: number } | undefined;
  readonly #byName = new Map<string, ObjectClass>();
  readonly #overridable = new Set<string>();

  add(family: string, ...classes: readonly ObjectClass[]): void {
    for (const each of classes) {
      if (!each.grid && !each.create) fail(`the class ${each.name} needs a grid or a create function`);
      const names = [each.name, ...(each.aliases ?? [])];
      const taken = names.find((name) => this.#byName.has(name) && !this.#overridable.has(name));
      if (taken) fail(`there is already a class named ${taken}`);
      for (const name of names) {
        this.#byName.set(name, each);
        this.#overridable.delete(name);
      }
      this.families.set(family, [...(this.families.get(family) ?? []), each]);
    }
  }

  /** Lets a patch file or a plug-in take any name that has been added so far, but for these. */
  reserveOnly(reserved: readonly string[]): void {
    for (const name of this.#byName.keys()) this.#overridable.add(name);
    for (const name of reserved) this.#overridable.delete(name);
  }

  find(name: string): ObjectClass | undefined {
    return this.#byName.get(this.#registered(name));
  }

  /** Whether a patch file of this name wins over the class. */
  isOverridable(name: string): boolean {
    return this.#overridable.has(this.#registered(name));
  }

  names(): string[] {
    return [...this.#byName.keys()];
  }

  /** Every `#name` also answers to `@name`. */
  #registered(name: string): string {
    return this.#byName.has(name) ? name : name.replace(/^@/, "#");
  }
}
