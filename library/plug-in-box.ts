// A box as its plug-in sees it. What the plug-in sends is checked and copied, and what it schedules is guarded.
import { checkInteger, refuse } from "../runtime/arguments.ts";
import type { Clock } from "../runtime/patch/clocks.ts";
import type { Box, Sender } from "../runtime/patch/object.ts";
import type { CallerCode } from "./caller-code.ts";
import { copyOfMessage } from "./messages.ts";

function checkedSender(outlet: Sender): Sender {
  return {
    get isConnected() {
      return outlet.isConnected;
    },
    send: (message) => outlet.send(copyOfMessage("the message", message)),
  };
}

function checkedClock<T extends Clock>(clock: T): T {
  return {
    ...clock,
    delay(milliseconds = 0) {
      if (Number.isNaN(Number(milliseconds))) refuse("a number", "the delay", milliseconds);
      clock.delay(Number(milliseconds));
    },
  };
}

export function checkedBox(box: Box, code: CallerCode): Box {
  const checked: Partial<Box> = {
    outlets: box.outlets.map(checkedSender),
    deliver: (inlet, message) => box.deliver(checkInteger("inlet", inlet, 0), copyOfMessage("the message", message)),
    show: (message) => box.show(copyOfMessage("the message", message)),
    warn: (problem) => box.warn(String(problem)),
    clock: (tick) => checkedClock(box.clock(code.guarded("tick", tick))),
    react: (action) => box.react(code.guarded("action", action)),
    onLoad: (action) => box.onLoad(code.guarded("action", action)),
    onClose: (action) => box.onClose(code.guarded("action", action)),
  };
  return new Proxy(box, {
    get(_, key: keyof Box) {
      const value = Object.hasOwn(checked, key) ? checked[key] : box[key];
      // The box's own methods use private fields, which a proxy does not have.
      return typeof value === "function" && !Object.hasOwn(box, key) ? value.bind(box) : value;
    },
  });
}
