import { fail } from "../errors.ts";
import type { ObjectClass } from "./object.ts";

/** The object classes that patches can name, by family. */
export class ClassRegistry {
  readonly families = new Map<string, ObjectClass[]>();
  /** Finds what an error of a box is about, by its offset in the box as it is written. */
  mistakeIn?: (className: string, written: string, message: string) => { readonly from: number } | undefined;
  readonly #byName = new Map<string, ObjectClass>();

  /** A plug-in may take the name of a class in another family, unless that is inherited. */
  add(family: string, ...classes: readonly ObjectClass[]): void {
    for (const each of classes) {
      if (!each.grid && !each.create) fail(`the class ${each.name} needs a grid or a create function`);
      const names = [each.name, ...(each.aliases ?? [])];
      const siblings = this.families.get(family) ?? [];
      const isTaken = (holder?: ObjectClass): boolean =>
        holder?.isInherited || siblings.includes(holder as ObjectClass);
      const taken = names.find((name) => isTaken(this.#byName.get(name)));
      if (taken) fail(`there is already a class named ${taken}`);
      for (const name of names) this.#byName.set(name, each);
      this.families.set(family, [...siblings, each]);
    }
  }

  find(name: string): ObjectClass | undefined {
    return this.#byName.get(this.#registered(name));
  }

  /** Whether a patch file of this name wins over the class. */
  isOverridable(name: string): boolean {
    return !this.find(name)?.isInherited;
  }

  names(): string[] {
    return [...this.#byName.keys()];
  }

  /** Every `#name` also answers to `@name`. */
  #registered(name: string): string {
    return this.#byName.has(name) ? name : name.replace(/^@/, "#");
  }
}
