// Class names that are not looked up as they stand.

import { isNumeric, textOf } from "../language/atoms.ts";
import type { BoxModel } from "../language/model.ts";
import { withOldMeaning } from "../language/pd/differences.ts";
import { ANY_REFERENCE, FORMULA_REFERENCE, symbolWord, Template } from "../language/words.ts";
import type { Scope } from "./scope.ts";

/** GridFlow's help patches lay themselves out with `doc_h`, `doc_c` and so on, which have nothing to do here. */
export const isDocumentation = (className: string): boolean => className.startsWith("doc_");

/** A box whose class name has a dollar sign, as in `[$1]`, with that filled in. A number makes it a `float` that holds the number. */
export function withClassFilledIn(box: BoxModel, scope: Scope, isOld: boolean): BoxModel {
  const word = symbolWord(box.className, false, isOld ? FORMULA_REFERENCE : ANY_REFERENCE);
  if (!(word instanceof Template)) return box;
  const [name] = scope.atoms([word], box.place);
  if (isNumeric(name)) return { ...box, className: "float", args: [name] };
  const named = { ...box, className: textOf(name) };
  return isOld || scope.hasOldMessages ? { ...named, ...withOldMeaning(named) } : named;
}
