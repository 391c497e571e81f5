// Finds the messages that a box would refuse, without sending them.
import type { Operand } from "../grid/operand.ts";
import { ObjectBox } from "../patch/box.ts";
import { dispatcher } from "../patch/dispatch.ts";
import type { Send } from "../patch/instance.ts";
import { atomOf, isSelected, messageOf } from "../patch/message.ts";

import type { Unit } from "../patch/unit.ts";

function idle(handlers: object): Record<string, () => void> {
  return Object.fromEntries(Object.entries(handlers).flatMap(([name, handler]) => (handler ? [[name, () => {}]] : [])));
}

function vet(box: ObjectBox, { origin, inlet, messages }: Send): void {
  const index = box.inlets.indexOf(inlet);
  const { messages: selectors = {}, ...kinds } = box.handlers[index];
  const { settings = {} } = box.objectClass;
  const receive = dispatcher(
    { ...idle(kinds), messages: idle(selectors) },
    { typed: (operand: Operand) => box.typed(operand)[0], spread: index === 0 ? () => {} : undefined },
  );
  for (const atoms of messages)
    box.session.cascade(origin, () => {
      const message = messageOf(atoms);
      receive(message);
      if (
        isSelected(message) &&
        Object.hasOwn(selectors, message.selector) &&
        Object.hasOwn(settings, message.selector)
      )
        settings[message.selector].parse(message.selector, atomOf(message.atoms));
    });
}

/** Reports each message to one of these units for which its inlet has no handler, or which gives a setting a wrong value. */
export function validateAll(units: readonly Unit[], sends: readonly Send[]): void {
  const boxes = units.filter((unit) => unit instanceof ObjectBox);
  const owners = new Map(boxes.flatMap((box) => box.inlets.map((inlet) => [inlet, box])));
  for (const send of sends) {
    const box = owners.get(send.inlet);
    if (box) vet(box, send);
  }
}
