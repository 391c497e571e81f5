// Random patches, in which order shows everywhere: fan-outs, loadbangs at every depth, and names that many listen to.
import fc from "fast-check";
import { pdFile } from "./files.js";

const LOOKS = "empty 0 0 0 10 -262144 -1 -1";
const name = fc.constantFrom("a", "b", "$0-c", "x$1");
const number = fc.integer({ min: -3, max: 9 });
const box = (inlets, outlets, text) =>
  (typeof text === "string" ? fc.constant(text) : text).map((text) => ({ text, inlets, outlets }));
const withOne = (arbitrary, spell) => arbitrary.map(spell);

/** What a listener hears is only printed, so that no message goes round in a loop. */
const listener = (text) => text.map((text) => ({ text, inlets: 0, outlets: 1, isListener: true }));

const SHARED = [
  box(0, 1, "loadbang"),
  box(0, 1, "loadbang"),
  box(1, 2, fc.constantFrom("t b f", "t f f", "t a b")),
  box(
    2,
    1,
    fc
      .tuple(fc.constantFrom("+", "*", "f", "max"), fc.oneof(number, fc.constant("$2")))
      .map((words) => words.join(" ")),
  ),
  box(
    2,
    1,
    withOne(fc.nat(3), (time) => `delay ${time}`),
  ),
  box(
    1,
    1,
    withOne(fc.array(number, { minLength: 1, maxLength: 2 }), (numbers) => `msg ${numbers.join(", ")}`),
  ),
  box(1, 1, "expr if($f1 > 2, $f1 * 2, 1)"),
  box(1, 1, "floatatom 5 0 0 0 - - -"),
  box(
    1,
    0,
    withOne(name, (name) => `s ${name}`),
  ),
  box(
    1,
    0,
    withOne(name, (name) => `s ${name}`),
  ),
  box(
    1,
    1,
    withOne(name, (name) => `tgl 15 1 ${name} empty ${LOOKS} 1 1`),
  ),
  listener(withOne(name, (name) => `r ${name}`)),
  listener(withOne(name, (name) => `r ${name}`)),
  listener(withOne(name, (name) => `hradio 15 1 0 8 empty ${name} ${LOOKS} 2`)),
  box(0, 0, "text a comment, with $1; and [more]"),
];

/** Pure Data has none of these, or has them differently. */
const OURS = [
  box(1, 1, "args (n a 7)"),
  box(2, 2, "no-such-class (1) x"),
  box(2, 1, "list nonsense"),
  box(3, 3, "+ 1"),
  box(1, 1, "msg ; $0-c 4"),
  box(2, 1, "# + (1 2), op *"),
  box(1, 1, 'msg 1 +2 0x3 "q" a\\ b $x // (1 {2 $1}) :-)'),
  listener(withOne(name, (name) => `nbx 5 14 0 9 0 1 empty ${name} ${LOOKS} 6 256`)),
];

const port = (text) =>
  fc.nat(3).map((x) => ({ text, x, inlets: Number(text === "outlet"), outlets: Number(text === "inlet") }));

/** Cords run from a box to one of higher rank. Every outlet is printed too, before or after its other cords fire. */
function canvasOf(kinds, size) {
  const ranked = fc.tuple(fc.oneof(...kinds), fc.nat(20)).map(([box, rank]) => ({ ...box, rank }));
  const cord = fc.tuple(fc.nat(), fc.nat(), fc.nat(), fc.nat(), fc.boolean());
  return fc
    .tuple(
      fc.array(ranked, { minLength: 1, maxLength: size, size: "max" }),
      fc.array(cord, { maxLength: 2 * size, size: "max" }),
    )
    .map(([boxes, picks]) => {
      const sources = boxes.filter((box) => box.outlets > 0 && !box.isListener);
      const [early, late] = [new Set(), new Set()];
      for (const [source, outlet, target, inlet, isEarly] of sources.length > 0 ? picks : []) {
        const from = sources[source % sources.length];
        const targets = boxes.filter(
          (box) => box.inlets > 0 && (box.rank > from.rank || (box !== from && from.inlets === 0 && !from.holds)),
        );
        const to = targets[target % targets.length];
        if (!to) continue;
        const key = [boxes.indexOf(from), outlet % from.outlets, boxes.indexOf(to), inlet % to.inlets].join();
        if (!early.has(key) && !late.has(key)) (isEarly ? early : late).add(key);
      }
      const all = [...boxes];
      const printing = boxes.flatMap(({ outlets }, i) =>
        Array.from({ length: outlets }, (_, outlet) => [i, outlet, all.push({ text: "print" }) - 1, 0]),
      );
      const parsed = (keys) => [...keys].map((key) => key.split(",").map(Number));
      const count = (text) => boxes.filter((box) => box.text === text).length;
      return {
        boxes: all,
        cords: [...parsed(early), ...printing, ...parsed(late)],
        inlets: count("inlet"),
        outlets: count("outlet"),
        holds: true,
      };
    });
}

/** Gives each print a name of its own. */
function labelled(canvas, prefix) {
  const boxes = canvas.boxes.map((box, i) =>
    box.name ? labelled(box, `${prefix}${i}.`) : box.text === "print" ? `print ${prefix}${i}` : box,
  );
  return { ...canvas, boxes };
}

/** The files of a patch, main.pd, and of the abstraction that it may use. */
export function patchFiles({ alsoForPureData }) {
  const plain = alsoForPureData ? SHARED : [...SHARED, ...OURS];
  const ports = [port("inlet"), port("outlet")].map((arbitrary) => ({ arbitrary, weight: 3 }));
  const subpatch = (kinds) => ({
    arbitrary: fc
      .tuple(canvasOf([...kinds, ...ports], 6), fc.constantFrom("sub", "metro", "two words", "part"))
      .map(([canvas, name]) => ({ ...canvas, name })),
    weight: 5,
  });
  return canvasOf([...plain, ...ports, subpatch(plain)], 6).chain((part) => {
    const commas = alsoForPureData ? [""] : ["", ", 5"];
    const use = fc.tuple(fc.constantFrom(1, 2), number, fc.constantFrom(...commas)).map(([first, second, comma]) => ({
      text: `part ${first} ${second}${comma}`,
      inlets: part.inlets,
      outlets: part.outlets,
      holds: true,
    }));
    const kinds = [...plain, { arbitrary: use, weight: 3 }];
    return canvasOf([...kinds, subpatch([...kinds, subpatch(kinds)])], 10).map((main) => ({
      "main.pd": pdFile(labelled(main, "p")),
      "part.pd": pdFile(labelled(part, "part")),
    }));
  });
}
