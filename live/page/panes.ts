// The bars between the panes, which a drag or the arrow keys move. A double click puts one back.
import { store, stored } from "./storage.ts";

const MIN_SHARE = 0.1;
const KEY_STEP = 0.05;

/** The bar sets the property of its own id on its parent: the part of the length that goes to the pane before it. */
function makeMovable(bar: HTMLElement): void {
  const parent = bar.parentElement as HTMLElement;
  const set = (share: number | undefined): void => {
    const kept = share && Math.min(1 - MIN_SHARE, Math.max(MIN_SHARE, share));
    parent.style.setProperty(`--${bar.id}`, kept === undefined ? "" : String(kept || MIN_SHARE));
    store(bar.id, kept);
  };
  /** 1 or −1, for the way in which the share grows, and whether that is across. */
  const direction = (): { sign: number; isAcross: boolean } => {
    const { flexDirection } = getComputedStyle(parent);
    return { sign: flexDirection.endsWith("reverse") ? -1 : 1, isAcross: flexDirection.startsWith("row") };
  };
  const shareAt = (x: number, y: number): number => {
    const { left, top, width, height } = parent.getBoundingClientRect();
    const { sign, isAcross } = direction();
    const share = isAcross ? (x - left) / width : (y - top) / height;
    return sign > 0 ? share : 1 - share;
  };
  bar.addEventListener("pointerdown", ({ pointerId }) => bar.setPointerCapture(pointerId));
  bar.addEventListener("pointermove", ({ pointerId, clientX, clientY }) => {
    if (bar.hasPointerCapture(pointerId)) set(shareAt(clientX, clientY));
  });
  bar.addEventListener("keydown", ({ key }) => {
    const step = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 }[key];
    const { x, y } = bar.getBoundingClientRect();
    if (step) set(shareAt(x, y) + step * direction().sign * KEY_STEP);
  });
  bar.addEventListener("dblclick", () => set(undefined));
  set(stored<number>(bar.id));
}

export function makePanesResizable(): void {
  for (const bar of document.querySelectorAll<HTMLElement>(".splitter")) makeMovable(bar);
}
