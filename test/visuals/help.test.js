// Help finds classes by their job, and the editors get a formula's words and the place of its mistake.
import { expect, test } from "vitest";
import { createPatch } from "../../index.ts";
import { JOBS, NEWER, namesByJob, namesToOffer } from "../../live/help/jobs.ts";
import { PatchDocument } from "../../live/service/document.ts";
import { helpOn } from "../../live/service/help.ts";
import { mistakeIn, wordsOf } from "../../objects/formulas/vocabulary.ts";
import { classes } from "../../objects/index.ts";
import { host } from "../../runtime/host.ts";

const TEXT = "// Doubles.\ndef twice\nparam by = 2\nend";
const document = new PatchDocument(TEXT, { classes, path: [host.files.readyPatches], file: "a.gp" });
const help = (topic) => helpOn(topic, classes, document);

test("each job names classes that exist, and no word names two jobs", () => {
  const names = [...JOBS.flatMap((job) => job.names), ...[...NEWER].flat()];
  expect(names.filter((name) => classes.find(name)?.name !== name)).toEqual([]);
  const words = JOBS.flatMap((job) => job.words);
  expect(words.filter((word, i) => words.indexOf(word) < i)).toEqual([]);
});

test.each([
  ["resize", /^For resize\n {2}#fit /],
  ["crop", /^\[#crop [\s\S]*See also #trim/],
  ["rotate", /^For rotate\n {2}#turn [\s\S]*#transform/],
  ["#rotate", /^\[#rotate [\s\S]*See\salso\s#turn/],
  ["Blur", /#gaussian/],
  ["sharpen", /^For sharpen[\s\S]*\n\[sharpen/],
  ["swirl", /^\[swirl \[degrees\]/],
  ["twice", /^\[twice \[by\]\]\n\nDoubles/],
  ["composite", /#overlay[\s\S]*#blend/],
  ["threshold", /^\[#threshold /],
  ["chessboard", /#checkers/],
  ["smoothstep", /smoothstep\(low, high, a\)/],
  ["formulas", /pixel\(y, x[\s\S]*ease\(a\)[\s\S]*until/],
  ["scale_to", /use\s#fit/],
  ["gridflow", /#text_to_image [\s\S]*Newer: #text/],
])("help %s gives %s", (topic, pattern) => {
  expect(help(topic)).toMatch(pattern);
});

test("GridFlow's duplicates are out of the way, and a slip in a job's name is put right", () => {
  const listed = help().split(/\s+/);
  expect([...NEWER.keys()].filter((name) => listed.includes(name))).toEqual([]);
  const offered = (start) => namesToOffer(classes, (name) => name.startsWith(start)).includes("#scale_to");
  expect([offered("#sca"), offered("#scale_t"), namesByJob("#resi")[0]]).toEqual([false, true, "#fit"]);
  expect(() => help("rezise")).toThrow("did you mean resize?");
});

test.each([
  "[#shade d = x; // a comment, with a comma\n  repeat ${n} { d += ‹wide› }; d, edge clamp]",
  "[#shade f(a) = a ‹^› 2; x]",
  "[#warp y; ‹mix›(x, 1)]",
  "[#warp y; x + ‹›, edge zero]",
  "[#shade repeat ‹99999› { x += 1 }; x]",
  "[#expr max($f1, 2) + ‹$g2›]",
  "[expr $f1 + ‹sine›(2)]",
  '[#osc 3 "t + ‹bet›"]',
])("the mistake in %j is where it is marked", (marked) => {
  const written = marked.replace(/[‹›]/g, "");
  let message;
  try {
    createPatch(`param n = 3\n${written}`);
  } catch (error) {
    ({ message } = error);
  }
  const from = marked.indexOf("‹") - Number(marked.includes("‹›"));
  expect(mistakeIn(/[#\w]+/.exec(written)[0], written, message)).toEqual({ from, text: /‹(.*)›/.exec(marked)[1] });
});

test("a formula's words are those of its class, and those that it has defined so far", () => {
  const has = (className, before, ...names) =>
    names.map((name) => wordsOf(className, before).some((word) => word.name === name));
  expect(has("#shade", "dist = 1; ball(pp) = pp; f(qq) = q", "dist", "ball", "qq", "aspect", "repeat", "pp")).toEqual([
    ...Array(5).fill(true),
    false,
  ]);
  expect(has("expr", "", "pi", "mtof", "ease", "beat")).toEqual([true, true, true, false]);
});
