// The message `param NAME VALUE`, which changes a patch that is used as a box while it runs. Each box whose text has
// the param reads that text again, and all the others are left alone.
import { dequal } from "dequal";
import { alternatives, fail, suggestion } from "../errors.ts";
import type { Atom } from "../language/atoms.ts";
import type { Params } from "../language/spelling.ts";
import { ObjectBox } from "./box.ts";
import { Instance, type PatchNode, perform, type Reading, type Send } from "./instance.ts";
import { atomOf, describe, isSelected, type Message } from "./message.ts";
import { sortArguments } from "./named-arguments.ts";
import { Inlet } from "./ports.ts";
import { explain, labelOf } from "./problems.ts";
import { Replay } from "./replay.ts";
import type { Session } from "./session.ts";
import type { Leaf } from "./unit.ts";
import { Boundary } from "./wires.ts";

/** What is left to do once every box has its new arguments. */
export interface Changes {
  readonly boxes: Set<Leaf>;
  readonly sends: Send[];
}

/** Gives false for a message that is not about one of the patch's params, which is then for its own boxes. */
function takeParam(session: Session, instance: Instance, [name, ...values]: readonly Atom[]): boolean {
  const { params, boxes } = instance.source.model;
  const names = params.map((param) => param.name);
  if (typeof name !== "string" || !names.includes(name)) {
    // A patch may route such messages itself, or pass them to a patch within it.
    const mayUseIt =
      boxes.some(({ text }) => /\bparam\b/.test(text)) ||
      instance
        .instances()
        .some((each) => each !== instance && each.source.model.params.some((param) => param.name === name));
    const hint = typeof name === "string" && !mayUseIt && suggestion(name, names);
    if (hint) session.cascade(instance.site, () => fail(`the patch has no param ${name}${hint}`));
    return Boolean(hint);
  }
  session.cascade(instance.site, () => {
    if (values.length === 0) fail(`expected a value after param ${name}`);
    const changes: Changes = { boxes: new Set(), sends: [] };
    const undo = instance.scope.set(name, atomOf(values));
    try {
      reread(instance, changes);
    } catch (error) {
      undo();
      reread(instance, changes);
      throw error;
    } finally {
      settle(session, instance, changes);
    }
  });
  return true;
}

/** Has inlet 0 of a patch take `param` messages. A patch that has params but no inlet gets one for them. */
export function listenForParams(session: Session, instance: Instance): void {
  const names = instance.source.model.params.map(({ name }) => name);
  const first = Array.from(instance.members.values(), ({ unit }) => unit).find(
    (unit) => unit.inlets[0] === instance.inlets[0] && unit instanceof Boundary,
  );
  const take = (atoms: readonly Atom[]): boolean => takeParam(session, instance, atoms);
  if (first instanceof Boundary)
    instance.claimParams = () => {
      first.takeParam = names.length > 0 ? take : undefined;
    };
  if (names.length === 0 || instance.inlets.length > 0) return;
  const receive = (message: Message): void => {
    if (!isSelected(message) || message.selector !== "param" || !take(message.atoms))
      fail(`expected param, then ${alternatives(names)}, then a value; got ${describe(message)}`);
  };
  instance.inlets.push(new Inlet(session, instance.site, receive));
}

/** Has a running patch take other values for its own params and for those of the file. */
export function reassign(session: Session, instance: Instance, named: Params | undefined): void {
  session.cascade(instance.site, () => {
    const changes: Changes = { boxes: new Set(), sends: [] };
    instance.scope.assign({ named });
    reread(instance, changes);
    settle(session, instance, changes);
  });
}

function reread(instance: Instance, changes: Changes): void {
  for (const [box, member] of instance.members) {
    const { unit } = member;
    try {
      if (member.read && (box.text.includes("$") || unit instanceof Instance))
        takeReading(member, member.read(), changes);
    } catch (error) {
      fail(`${labelOf(box)}: ${explain(error).message}`);
    }
    // A def sees the params around it, whatever its own arguments are.
    if (unit instanceof Instance) reread(unit, changes);
  }
  for (const [index, { to, phrases }] of instance.source.model.sends.entries()) {
    const old = instance.sends[index];
    if (old?.origin.place !== to.place) continue;
    const send = instance.sendTo(to, phrases);
    if (dequal(send.messages, old.messages)) continue;
    instance.sends[index] = send;
    changes.sends.push(send);
  }
}

/** Gives a running box the arguments of another reading of its text. */
export function takeReading(member: PatchNode, reading: Reading, changes: Changes): void {
  const { unit, reading: old } = member;
  if (!old) return;
  if (reading.className !== old.className) fail("a box cannot change its class while it runs");
  let isRemade = false;
  if (unit instanceof Instance) unit.scope.assign(sortArguments(unit.source.model, reading.values, () => {}));
  else if (unit instanceof ObjectBox && !dequal([reading.args, reading.phrases], [old.args, old.phrases])) {
    isRemade = unit.takeArguments(reading.args, reading.phrases);
    changes.boxes.add(unit);
  }
  member.reading = reading;
  const messages = reading.commas.filter((atoms, i) => isRemade || !dequal(atoms, old.commas[i]));
  if (messages.length > 0) changes.sends.push({ origin: unit.site, inlet: unit.inlets[0], messages });
}

/** Sends again what the start of the patch would have sent with the new value. */
export function settle(session: Session, instance: Instance, { boxes, sends }: Changes): void {
  for (const send of sends) perform(session, send);
  const replay = new Replay(instance, new Set(), boxes);
  replay.loadbangs();
  for (const send of instance.instances().flatMap((each) => each.sends))
    if (replay.isStartedBy(send)) replay.narrowed(() => perform(session, send));
}
