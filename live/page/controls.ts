// The controls of a patch, as the browser's own where it has them, so that they work from the keyboard too.
import type { Look } from "../../runtime/patch/face.ts";
import { buttonsOf, cellFrames, shareOf, shortNumber, sizeOfLook } from "../drawing/sizes.ts";
import { button, element, place } from "./dom.ts";
import { graph } from "./graph.ts";

type LookOf<Kind> = Look & { kind: Kind };
export type Touch = (...values: (number | string)[]) => void;

export interface Control<L = Look> {
  readonly nodes: readonly Node[];
  show(look: L): void;
}

/** While it is held, a slider follows the pointer and not the patch, whose answers come a moment late. */
function range(label: string, onInput: (value: number) => void) {
  const input = element("input");
  Object.assign(input, { type: "range", step: "any", ariaLabel: label });
  const fill = (): void =>
    input.style.setProperty(
      "--share",
      String((input.valueAsNumber - Number(input.min)) / (Number(input.max) - Number(input.min)) || 0),
    );
  input.addEventListener("input", () => {
    fill();
    onInput(input.valueAsNumber);
  });
  const show = (value: number, min: number, max: number): void => {
    Object.assign(input, { min: Math.min(min, max), max: Math.max(min, max) });
    if (!input.matches(":active")) input.value = String(value);
    fill();
  };
  return { input, show };
}

function slider(first: LookOf<"slider">, label: string, touch: Touch, caption: HTMLElement): Control<LookOf<"slider">> {
  let look = first;
  const isPlain = (): boolean => !look.isGeometric && look.min < look.max;
  const valueAt = (share: number): number =>
    look.isGeometric ? look.min * (look.max / look.min) ** share : look.min + (look.max - look.min) * share;
  const { input, show } = range(label, (value) => touch(isPlain() ? value : valueAt(value)));
  input.classList.toggle("vertical", look.isVertical);
  const reading = caption.appendChild(element("span", "reading"));
  return {
    nodes: [input],
    show(given) {
      look = given;
      if (isPlain()) show(look.value, look.min, look.max);
      else show(shareOf(look), 0, 1);
      reading.textContent = shortNumber(look.value);
    },
  };
}

function bang(first: LookOf<"bang">, label: string, touch: Touch): Control<LookOf<"bang">> {
  const lamp = button("lamp", label, () => touch());
  let { flashes } = first;
  return {
    nodes: [lamp],
    show(look) {
      if (look.flashes !== flashes) lamp.animate({ backgroundColor: ["var(--amber)", "transparent"] }, 250);
      flashes = look.flashes;
    },
  };
}

function toggle(label: string, touch: Touch): Control<LookOf<"toggle">> {
  const cell = Object.assign(
    button("cell", label, () => touch()),
    { role: "checkbox" },
  );
  return { nodes: [cell], show: ({ value }) => cell.setAttribute("aria-checked", String(value !== 0)) };
}

function radio(look: LookOf<"radio">, label: string, touch: Touch): Control<LookOf<"radio">> {
  const cells = Array.from({ length: buttonsOf(look) }, (_, i) =>
    Object.assign(
      button("cell", `${label} ${i}`, () => touch(i)),
      { role: "radio" },
    ),
  );
  const group = Object.assign(element("div", look.isVertical ? "cells vertical" : "cells", ...cells), {
    role: "radiogroup",
  });
  const show = ({ value }: LookOf<"radio">): void => {
    for (const [i, cell] of cells.entries())
      cell.ariaChecked = String(i === Math.min(cells.length - 1, Math.max(0, Math.trunc(value))));
  };
  return { nodes: [group], show };
}

/**
 * What is being typed is left alone until Enter sends it, or the field is left. Otherwise its text stays selected, so
 * that typing replaces it. `onEnter` gets no text if nothing was typed.
 */
function field(label: string, onEnter: (text?: string) => void) {
  const input = Object.assign(element("input", "field"), { ariaLabel: label, spellcheck: false, autocomplete: "off" });
  let isTyping = false;
  let latest = "";
  const select = (): void => void (!isTyping && document.activeElement === input && input.select());
  const show = (text: string): void => {
    latest = text;
    if (isTyping || input.value === text) return;
    Object.assign(input, { value: text, title: text });
    input.style.setProperty("--length", String(text.length));
    select();
  };
  const settle = (): void => {
    isTyping = false;
    show(latest);
    select();
  };
  input.addEventListener("input", () => {
    isTyping = true;
  });
  input.addEventListener("focus", select);
  input.addEventListener("click", select);
  input.addEventListener("blur", settle);
  input.addEventListener("keydown", ({ key }) => {
    if (key === "Enter") onEnter(isTyping ? input.value : undefined);
    if (key === "Enter" || key === "Escape") settle();
  });
  return { input, show };
}

/** A number of more characters than this has been computed, and most of its digits mean nothing. */
const MAX_EXACT = 12;

/** As in Pure Data, dragging up and down changes it by ones, or with Shift by hundredths. So do the arrow keys. */
function number(first: LookOf<"number">, label: string, touch: Touch): Control<LookOf<"number">> {
  let look = first;
  const set = (value: number): void => {
    if (Number.isFinite(value)) touch(Math.min(look.max, Math.max(look.min, value)));
  };
  const step = (from: number, steps: number, isFine: boolean): void =>
    set(Number((from + steps / (isFine ? 100 : 1)).toPrecision(12)));
  const { input, show } = field(label, (text) =>
    set(text === undefined ? look.value : Number(text.trim() || Number.NaN)),
  );
  input.inputMode = first.min < 0 ? "text" : "decimal";
  let grip: { y: number; value: number } | undefined;
  input.addEventListener("pointerdown", (event) => {
    grip = { y: event.clientY, value: look.value };
    input.setPointerCapture(event.pointerId);
  });
  input.addEventListener("pointermove", ({ clientY, buttons, shiftKey }) => {
    if (buttons === 0) grip = undefined;
    if (grip && Math.abs(grip.y - clientY) > 2) step(grip.value, Math.round((grip.y - clientY) / 2), shiftKey);
  });
  input.addEventListener("dragstart", (event) => event.preventDefault());
  input.addEventListener("keydown", ({ key, shiftKey }) => {
    if (key === "ArrowUp" || key === "ArrowDown") step(look.value, key === "ArrowUp" ? 1 : -1, shiftKey);
  });
  return {
    nodes: [input],
    show(given) {
      look = given;
      const exact = String(look.value);
      input.style.setProperty("--digits", String(look.digits + 1));
      show(exact.length <= MAX_EXACT ? exact : shortNumber(look.value, 7));
    },
  };
}

function colour(look: LookOf<"colour">, label: string, touch: Touch): Control<LookOf<"colour">> {
  const rows = ["red", "green", "blue"].map((name) =>
    range(`${label} ${name}`, () => touch(...rows.map(({ input }) => input.valueAsNumber))),
  );
  const swatch = element("div", "swatch");
  return {
    nodes: [element("div", "rows", ...rows.map(({ input }) => input)), ...(look.hasSwatch ? [swatch] : [])],
    show({ values, min, max }) {
      for (const [i, row] of rows.entries()) row.show(values[i], min, max);
      swatch.style.backgroundColor = `rgb(${values.map((value) => (255 * (value - min)) / (max - min || 1)).join(" ")})`;
    },
  };
}

function camera({ settings }: LookOf<"camera">, touch: Touch): Control<LookOf<"camera">> {
  const rows = Object.keys(settings).map((name) => ({
    name,
    ...range(name, (value) => touch(name, Math.round(value))),
  }));
  return {
    nodes: [
      element("div", "rows", ...rows.map(({ name, input }) => element("label", "", element("span", "", name), input))),
    ],
    show: (look) => rows.forEach(({ name, show }) => void show(look.settings[name], 0, 65535)),
  };
}

/** The table of a `#many`. A touch of one of its controls starts with that control's index. */
function many({ cells, columns }: LookOf<"many">, label: string, touch: Touch): Control<LookOf<"many">> {
  const members = cells.map((cell, i) => {
    const name = `${label} ${Math.floor(i / columns)} ${i % columns}`;
    const frame = element("div", "member");
    const control = controlFor(cell, name, (...values) => touch(i, ...values), frame);
    frame.dataset.look = cell.kind;
    frame.append(...(control?.nodes ?? []));
    return { frame, control };
  });
  const table = element("div", "members", ...members.map(({ frame }) => frame));
  return {
    nodes: [table],
    show(look) {
      table.style.backgroundColor = look.background ? `rgb(${look.background.join(" ")})` : "";
      place(table, { "min-width": sizeOfLook(look).width, "min-height": sizeOfLook(look).height });
      for (const [i, { x, y, width, height }] of cellFrames(look).entries()) {
        place(members[i].frame, { left: x, top: y, width, height });
        members[i].control?.show(look.cells[i]);
      }
    },
  };
}

/** A slider puts its value in the caption. */
export function controlFor(look: Look, label: string, touch: Touch, caption: HTMLElement): Control | undefined {
  switch (look.kind) {
    case "slider":
      return slider(look, label, touch, caption);
    case "bang":
      return bang(look, label, touch);
    case "toggle":
      return toggle(label, touch);
    case "radio":
      return radio(look, label, touch);
    case "number":
      return number(look, label, touch);
    case "colour":
      return colour(look, label, touch);
    case "camera":
      return camera(look, touch);
    case "array":
      return graph(look, touch);
    case "many":
      return many(look, label, touch);
    case "symbol":
    case "list": {
      const { input, show } = field(label, (text) => touch(text ?? input.value));
      return { nodes: [input], show: ({ text }: LookOf<"symbol">) => show(text) };
    }
    case "display": {
      const text = element("div", "words");
      return {
        nodes: [text],
        show: (given: LookOf<"display">) => Object.assign(text, { textContent: given.text, title: given.text }),
      };
    }
    default:
      return undefined;
  }
}
