// Learns what a box is like by making one, which is never opened and so touches nothing.
import { type Atom, type ObjectClass, PatchError } from "../../runtime/index.ts";
import type { BoxModel } from "../../runtime/language/model.ts";
import { type Phrase, resolve, Template, type Word } from "../../runtime/language/words.ts";
import { ObjectBox } from "../../runtime/patch/box.ts";
import { Session } from "../../runtime/patch/session.ts";
import { type Effects, NO_EFFECTS, UNKNOWN } from "./effects.ts";
import type { Vertex } from "./graph.ts";

export interface Findings extends Pick<Vertex, "effects" | "ports"> {
  /** Why the box cannot be built, whatever the arguments of the patch are. */
  readonly fault?: string;
  /** Whether the box behaves differently under the message rules of a Pure Data file. */
  readonly mindsOldMessages?: boolean;
}

function effectsOf(box: BoxModel, made: ObjectBox, names: string[]): Effects {
  const roles: Effects["roles"][number][] = made.actsOnLoad ? ["load"] : [];
  // Windows are numbered as they open, and what follows a comma stays within a grid object but may leave any other.
  const sendsAtOnce = box.className !== "msg" && box.phrases.length > 0 && !/^[#@]/.test(box.className);
  if (sendsAtOnce || /^[#@]out$/.test(box.className)) roles.push("creation");
  return { roles, names: sendsAtOnce ? [UNKNOWN] : names };
}

/** Whether a word is, or holds, one that may become any atom. */
function takesArgument(word: Word): boolean {
  if (!(word instanceof Template)) return typeof word === "object" && word.some(takesArgument);
  return word.parts.length === 1 && typeof word.parts[0] === "object" && word.parts[0].name !== "0";
}

/** Whether a message may be a short list, or may take an atom of a grid. */
const mayDiffer = ({ words }: Phrase): boolean => words.some((word) => word === "list" || refersToInput(word));

function refersToInput(word: Word): boolean {
  if (!(word instanceof Template)) return typeof word === "object" && word.some(refersToInput);
  return word.parts.some((part) => typeof part === "object" && Number(part.name) > 0);
}

export function probe(box: BoxModel, objectClass: ObjectClass): Findings {
  const madeWith = (standIn: Atom): Findings => {
    const args = resolve(box.args, () => standIn);
    const names: string[] = [];
    const session = new Session({ print() {}, report() {} });
    session.receive = (name) => {
      names.push(name);
      return () => {};
    };
    let hasAsked = false;
    const enclosure = {
      args: [],
      folder: ".",
      get hasOldMessages() {
        hasAsked = true;
        return false;
      },
    };
    try {
      const source = {
        site: { place: box.place, text: box.text },
        className: box.className,
        args,
        phrases: box.phrases,
      };
      const made = new ObjectBox(objectClass, source, session, enclosure);
      made.close();
      return {
        effects: effectsOf(box, made, names),
        ports: { inlets: made.inlets.length, outlets: made.outlets.length },
        mindsOldMessages: box.className === "msg" ? box.phrases.some(mayDiffer) : hasAsked,
      };
    } catch (error) {
      if (error instanceof PatchError) return { effects: NO_EFFECTS, fault: error.message };
      throw error;
    }
  };
  const findings = madeWith(UNKNOWN);
  if (findings.fault === undefined) return findings;
  const withNumbers = madeWith(1);
  return box.args.some(takesArgument) ? { ...withNumbers, ports: undefined, fault: undefined } : withNumbers;
}
