// What #stack and #montage share: they take in frames, and give one result on a bang or when the input ends.
import type { Box, Grid, Handlers } from "../../runtime/index.ts";

export interface Gatherer {
  add(frame: Grid): void;
  result(): Grid;
}

export const GATHERING_MESSAGES = {
  bang: "Gives the result now, and starts afresh.",
  clear: "Forgets the frames so far.",
};

export function gathering(box: Omit<Box, "settings">, begin: () => Gatherer): Handlers {
  let gatherer: Gatherer | undefined;
  let stopWaiting: (() => void) | undefined;
  const clear = (): void => {
    gatherer = undefined;
    stopWaiting?.();
  };
  const bang = (): void => {
    const full = gatherer;
    clear();
    if (full) box.outlets[0].send(full.result());
  };
  box.onClose(clear);
  return {
    bang,
    grid(frame) {
      const current = gatherer ?? begin();
      current.add(frame);
      gatherer = current;
      stopWaiting = box.session.atEndOfInput(box.site, bang);
    },
    messages: { clear },
  };
}
