import { fail } from "../errors.ts";
import type { ObjectClass } from "./object.ts";

/** The object classes that patches can name, by family. */
export class ClassRegistry {
  readonly families = new Map<string, ObjectClass[]>();
  readonly #byName = new Map<string, ObjectClass>();

  add(family: string, ...classes: readonly ObjectClass[]): void {
    for (const each of classes) {
      if (!each.grid && !each.create) fail(`the class ${each.name} needs a grid or a create function`);
      const names = [each.name, ...(each.aliases ?? [])];
      const taken = names.find((name) => this.#byName.has(name));
      if (taken) fail(`there is already a class named ${taken}`);
      for (const name of names) this.#byName.set(name, each);
      this.families.set(family, [...(this.families.get(family) ?? []), each]);
    }
  }

  /** Every `#name` also answers to `@name`. */
  find(name: string): ObjectClass | undefined {
    return this.#byName.get(name) ?? this.#byName.get(name.replace(/^@/, "#"));
  }

  names(): string[] {
    return [...this.#byName.keys()];
  }
}
