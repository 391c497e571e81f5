// What `#sound` and `#movie` share: an inlet at which any message asks for the present.
import { type Atom, atomOf, type Box, type Handlers, isSelected, isWorded, suggestion } from "../../runtime/index.ts";
import type { Settings } from "../../runtime/patch/settings.ts";
import { bounded } from "../../runtime/picture/settings.ts";

type Methods = Readonly<Record<string, (atoms: readonly Atom[]) => void>>;

const SECONDS = bounded("", 0, 0, 1e7);

export const secondsIn = (atoms: readonly Atom[]): number => SECONDS.parse("seek", atomOf(atoms));

/** A message for each setting. `change` gets a function that stores the new value, to act before and after it. */
export function settingMessages(values: object, settings: Settings, change: (store: () => void) => void): Methods {
  const entries = Object.entries(settings).map(([name, each]) => {
    const set = (atoms: readonly Atom[]): void => {
      const value = each.parse(name, atomOf(atoms));
      change(() => Object.assign(values, { [name]: value }));
    };
    return [name, set];
  });
  return Object.fromEntries(entries);
}

export function timedInlet(box: Pick<Box, "warn">, messages: Methods, output: () => void): Handlers {
  return {
    messages,
    anything(message) {
      const hint = isSelected(message) && isWorded(message) && suggestion(message.selector, Object.keys(messages));
      if (hint) box.warn(`${message.selector} is no setting, and acts as a bang${hint}`);
      output();
    },
  };
}
