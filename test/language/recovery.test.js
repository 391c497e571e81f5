import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { assemble } from "../../runtime/language/model.ts";
import { parse, parseTolerantly } from "../../runtime/language/parser.ts";
import { ROOT } from "../support/command.js";

function faultsOf(text) {
  const { statements, faults } = parseTolerantly(text, "a");
  assemble(statements, (fault) => faults.push(fault));
  return faults.map(({ place }) => `${place.line}:${place.column}`).join(" ");
}

// Each ends in a line that uses the names around the mistake, and has a mistake of its own at its start.
test.each([
  ["a = [f\nb = [f]", "1:5"],
  ["a = [f 1 -> b = [f]", "1:5"],
  ["a = [f (1, 2)] -> b = [f (3, 4)]", "1:10 1:28"],
  ["a = [f (1 2\n  3 4)\n  -> b = [f]", "1:5"],
  ['a = [f "open] -> b = [f]', "1:8"],
  ["a = f 1 -> b = [f]", "1:5"],
  ["a = [] -> b = [f]", "1:6"],
  ["a = [f] b = [f]", "1:9"],
  ["a = [f] → b = [f]", "1:9"],
  ["a = [f]] -> b:1\nb = [f]", "1:8"],
  ["a = [f] -> 5 -> b = [f]", "1:12"],
  ["a = [f]:x\n  -> b = [f]", "1:9"],
  ["a = [f] <- (1 2\nb = [f] <-", "1:12 2:11"],
  ["some words of prose -> more -> ?\na = [f]\nb = [f]", "1:6"],
  ["param p = (1, 2)\nparam\na = [f]\nb = [f]\nend", "1:13 2:6 5:1"],
  ["def\n[f\nend\na = [f]\ndef d e\nend\nb = [f]", "1:4 2:1 5:7"],
  ["a = [f]\na = [f]\nb = [f]\nc -> a -> d", "2:1 4:1 4:11"],
])("%j has its mistakes at %s, and no others", (text, places) => {
  expect(faultsOf(`${text}\nnone -> a -> b\n`)).toBe(`${places} ${text.split("\n").length + 1}:1`);
});

test("a def with no end takes the rest of the text", () => {
  expect(faultsOf("def a\n  x = [f\n  x -> y")).toBe("2:7 1:1 3:8");
});

test("on damaged patches it ends, and its first fault is the one that a run reports", () => {
  const folder = join(ROOT, "patches");
  const texts = readdirSync(folder).flatMap((name) =>
    name.endsWith(".gp") ? readFileSync(join(folder, name), "utf8") : [],
  );
  const piece = fc.constantFrom("", "\n", "\ndef ", "\nend\n", "->", "<-", "-/>", "//", "\u2028", ...'[](){}",;:=“ ');
  const damage = fc.array(fc.tuple(fc.nat(), fc.nat(5), piece), { maxLength: 6 });
  const property = fc.property(fc.constantFrom(...texts), damage, (whole, changes) => {
    const text = changes.reduce(
      (each, [at, cut, put]) => each.slice(0, at % each.length) + put + each.slice((at % each.length) + cut),
      whole,
    );
    const { statements, faults } = parseTolerantly(text, "a");
    if (faults.length === 0) expect(statements).toEqual(parse(text, "a"));
    else expect(() => parse(text, "a")).toThrow(faults[0].message);
  });
  fc.assert(property, { numRuns: 500 });
});
