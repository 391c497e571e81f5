// Writes the present values of a patch's controls into its text, as `<-` lines, so that a save holds them.
import { dryRun } from "../../runtime/editing/dry-run.ts";
import { isNumeric, shortestFloat32, showAtom, showNumber } from "../../runtime/index.ts";
import type { BoxModel } from "../../runtime/language/model.ts";
import { parse } from "../../runtime/language/parser.ts";
import type { Statement } from "../../runtime/language/syntax.ts";
import type { Word } from "../../runtime/language/words.ts";
import { ObjectBox } from "../../runtime/patch/box.ts";
import { Instance } from "../../runtime/patch/instance.ts";
import { labelOf } from "../../runtime/patch/problems.ts";
import type { Unit } from "../../runtime/patch/unit.ts";
import { type Block, blockOf, changed } from "./blocks.ts";
import type { Draft } from "./draft.ts";
import type { Say } from "./journal.ts";
import type { LivePatch } from "./live-patch.ts";
import type { SendStatement } from "./typed-sends.ts";

/** A hand on a slider gives 15 digits that mean nothing. */
const shortened = (value: number): string =>
  showNumber(Number.isInteger(value) ? value : shortestFloat32(Math.fround(value)));

/** The message that gives a control the value that it has. Other boxes have none. */
function messageOf(unit: Unit | undefined): string | undefined {
  const face = unit instanceof ObjectBox ? unit.face : undefined;
  const look = face?.look();
  switch (look?.kind) {
    case "slider":
      return Number.isFinite(look.value) ? shortened(look.value) : undefined;
    case "toggle":
    case "radio":
    case "number":
      return Number.isFinite(look.value) ? showNumber(look.value) : undefined;
    case "colour":
      return look.values.map(Math.trunc).join(" ");
    case "array":
      return `0 ${Array.from(face?.values?.() ?? [], (value) => shortened(Number.isFinite(value) ? value : 0)).join(" ")}`;
    case "many":
      return look.cells.flatMap((cell) => ("value" in cell ? showNumber(cell.value) : [])).join(" ") || undefined;
    case "symbol":
      return `symbol ${showAtom(look.text)}`;
    case "list":
      return `list ${look.text}`.trimEnd();
    default:
      return undefined;
  }
}

const isPlain = (word: Word): boolean => typeof word !== "object" && word !== "#";

/** Whether a line gives a value and nothing else. One with a `$param`, or with the dims and type of a grid, does more. */
function isValue({ phrases: [{ words }, ...more], target }: SendStatement): boolean {
  const [first] = words;
  const isData = first === "symbol" || first === "list" || (typeof first !== "object" && isNumeric(first));
  return more.length === 0 && target.port === 0 && isData && words.every(isPlain);
}

/** The boxes below a clock or a loadbang. The patch gives them their values by itself. */
function drivenBoxes({ members, source }: Instance): Set<BoxModel> {
  const drives = (unit: Unit): boolean =>
    unit instanceof Instance
      ? unit.leaves().some(drives)
      : unit instanceof ObjectBox && !unit.face && (unit.hasClocks || unit.actsOnLoad);
  const driven = new Set([...members].flatMap(([box, { unit }]) => (drives(unit) ? [box] : [])));
  for (const box of driven) for (const { from, to } of source.model.cords) if (from.box === box) driven.add(to.box);
  return driven;
}

/** Whether something outside may have moved a control. Otherwise the patch's own lines did, and will again. */
function hearsEvents({ patch: { tree }, workspace: { classes } }: LivePatch): boolean {
  const listeners = ["#mouse", ...(classes.families.get("Sound and control") ?? []).map(({ name }) => name)];
  return tree.leaves().some((leaf) => leaf instanceof ObjectBox && listeners.includes(leaf.objectClass.name));
}

function freeName(box: BoxModel, taken: Set<string>): string {
  const stem = /[a-z]+/i.exec(box.className)?.[0] ?? "control";
  let number = 1;
  while (taken.has(stem + number)) number++;
  taken.add(stem + number);
  return stem + number;
}

function withName(blocks: readonly Block[], box: BoxModel, name: string): Block[] {
  return changed(blocks, (statement): Statement[] => {
    if (statement.kind === "send" && statement.target.box === box)
      return [{ ...statement, target: { ...statement.target, name } }];
    if (statement.kind !== "chain" || !statement.items.some((item) => item.box === box)) return [statement];
    return [{ ...statement, items: statement.items.map((item) => (item.box === box ? { ...item, name } : item)) }];
  });
}

function warnOfInnerControls(live: LivePatch, say: Say): void {
  const { tree } = live.patch;
  for (const { members } of tree.instances().filter((instance) => instance !== tree))
    for (const [box, { unit }] of members)
      if (live.touched.has(unit) && messageOf(unit) !== undefined)
        say("warning", `${labelOf(box)}: warning: it is within another patch, so its value is not saved`);
}

/** An array or a `#many` may be written by the patch, and takes long to spell, so it is saved only once a hand has been at it. */
const isTable = (unit: Unit): boolean =>
  unit instanceof ObjectBox && /^(array|many)$/.test(unit.face?.look().kind ?? "");

/** Runs a gesture on a box. A button or a message box holds nothing, so the controls that it sets count as moved. */
export function byHand(live: LivePatch, unit: Unit, gesture: () => void): void {
  const holdsValue = isTable(unit) || messageOf(unit) !== undefined;
  const others = holdsValue ? [] : [...live.patch.tree.members.values()].filter((each) => !isTable(each.unit));
  const before = others.map((each) => messageOf(each.unit));
  gesture();
  if (holdsValue) live.touched.add(unit);
  for (const [i, each] of others.entries()) if (messageOf(each.unit) !== before[i]) live.touched.add(each.unit);
  live.noteChange();
}

interface Options {
  /** Leaves out the controls that only the patch or a device has moved. */
  readonly isByHandOnly?: boolean;
  readonly say?: Say;
}

/** `draft` is that of the running patch, perhaps with more lines. A control with no name is given one. */
export function withControlValues(live: LivePatch, draft: Draft, { isByHandOnly, say }: Options): Draft {
  const { tree } = live.patch;
  if (say) warnOfInnerControls(live, say);
  const counts = (unit: Unit): boolean => live.touched.has(unit) || !(isByHandOnly || isTable(unit));
  const controls = [...tree.members].filter(([, { unit }]) => counts(unit) && messageOf(unit) !== undefined);
  if (controls.length === 0) return draft;
  const fresh = !isByHandOnly && hearsEvents(live) ? dryRun(draft.source, live.workspace).tree : undefined;
  const driven = isByHandOnly ? undefined : drivenBoxes(tree);
  const names = new Map([...draft.names].map(([name, box]) => [box, name]));
  const taken = new Set(draft.names.keys());
  let { blocks } = draft;
  for (const [box, { unit }] of controls) {
    const isTouched = live.touched.has(unit);
    if (driven?.has(box) && !isTouched) continue;
    const message = messageOf(unit) as string;
    const last = blocks
      .flatMap(({ statements }) => statements)
      .findLast(
        (each): each is SendStatement =>
          each.kind === "send" && (each.target.box ?? draft.names.get(each.target.name ?? "")) === box,
      );
    const [{ phrases }] = parse(`x <- ${message}`, "") as SendStatement[];
    if (last && isValue(last)) {
      if (String(last.phrases[0].words) === String(phrases[0].words)) continue;
      const revised = { ...last, phrases, message: { ...last.message, text: message } };
      blocks = changed(blocks, (each) => [each === last ? revised : each]);
    } else if (isTouched || (fresh && !last && message !== messageOf(fresh.members.get(box)?.unit))) {
      const name = names.get(box) ?? freeName(box, taken);
      if (!names.has(box)) blocks = withName(blocks, box, name);
      blocks = [...blocks, blockOf(parse(`${name} <- ${message}`, draft.source.file))];
    }
  }
  return draft.withBlocks(blocks);
}
