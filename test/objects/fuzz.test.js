// Every inlet of every class may answer or refuse whatever it is sent, but never throws anything else.
import fc from "fast-check";
import { afterAll, beforeEach, expect, test } from "vitest";
import { access } from "../../formats/io/access.ts";
import { createPatch, Grid, PatchError } from "../../index.ts";
import { examplePatch } from "../../live/help/reference.ts";
import { classes } from "../../objects/index.ts";
import { configureEngine, options } from "../../runtime/engine/machine.ts";
import { fail } from "../../runtime/errors.ts";
import { showAtoms } from "../../runtime/language/atoms.ts";
import { TYPE_NAMES } from "../../runtime/numbers/types.ts";
import { listenToAll } from "../support/boxes.js";
import { folderWith } from "../support/command.js";
import { runs } from "../support/runs.js";

const RUNS = runs(30, 60);

const DEFAULTS = { ...options };
const EXTREMES = [2 ** 31 - 1, -(2 ** 31), 2 ** 32, 1e300, -1e300, 1e-300, 0.5, -0.5, 255, 256, -256];
const WORDS =
  "# b s f d l + * / put min max >> C.* cross rand sqrt gcd smoothly bang list symbol float a é %d %s".split(" ");
const MESSAGES = "set reset clear stop flush get put_at reassign op to_ascii add add2 range axis open close".split(" ");

const number = fc.oneof({ weight: 5, arbitrary: fc.integer({ min: -3, max: 6 }) }, fc.constantFrom(...EXTREMES));
const value = fc.oneof(
  { weight: 9, arbitrary: number },
  fc.constantFrom(Number.NaN, Infinity, -Infinity, 2n ** 63n - 1n),
);
const dims = fc.oneof(
  fc.array(fc.integer({ min: 0, max: 4 }), { maxLength: 5 }),
  fc.tuple(fc.integer({ min: 1, max: 9 }), fc.integer({ min: 1, max: 9 }), fc.integer({ min: 1, max: 4 })),
  fc.tuple(fc.integer({ min: 0, max: 5 }), fc.integer({ min: 2, max: 3 })),
);
const type = fc.oneof(fc.constant("int32"), fc.constantFrom(...TYPE_NAMES));
const grid = fc.tuple(dims, fc.array(value, { maxLength: 7 }), type).map((parts) => Grid.of(...parts));

function atomsFor(numbers, { settings = {}, messages = {} }) {
  const own = [...Object.keys(settings), ...Object.keys(messages).map((form) => form.split(" ")[0])];
  const choices = Object.values(settings).flatMap(({ kind }) => kind.expects.split(/\W+/));
  const word = fc.constantFrom(...WORDS, ...choices);
  const atom = fc.oneof({ weight: 4, arbitrary: numbers }, word, fc.array(numbers, { maxLength: 4 }));
  const atoms = fc.array(atom, { maxLength: 4 });
  const selector = fc.constantFrom(...(own.length > 0 ? own : MESSAGES));
  const worded = fc
    .tuple(fc.oneof(selector, fc.constantFrom(...MESSAGES)), atoms)
    .map(([first, rest]) => [first, ...rest]);
  return { atoms, worded };
}

/** These do as they are told, and would be told to count for ever. */
const COUNTERS = ["until", "for"];

const bugsIn = (problems) => problems.filter(({ severity }) => severity === "bug").map(({ message }) => message);

function built(text, problems) {
  try {
    return createPatch(text, { seed: 1, print() {}, report: (problem) => problems.push(problem) });
  } catch (error) {
    if (!(error instanceof PatchError)) throw error;
    expect(error.message).not.toMatch(/internal error/);
  }
}

function sendTo(patch, inlet, message) {
  try {
    patch.send(`x:${inlet}`, message);
  } catch (error) {
    if (!/has no inlet/.test(error.message)) throw error;
    if (inlet > 0) sendTo(patch, inlet - 1, message);
  }
}

beforeEach(() => {
  process.chdir(folderWith());
  access.checkDevice = ({ name }) => fail(`${name} is not opened in this test`);
  // Even the smallest grids go through the planner and the kernels.
  configureEngine({ smallestDeferred: 2 });
});
afterAll(() => configureEngine(DEFAULTS));

test.each([...classes.families.values()].flat())("$name", (objectClass) => {
  const { name, example } = objectClass;
  const isCounter = COUNTERS.includes(name);
  const { atoms, worded } = atomsFor(isCounter ? fc.integer({ min: 1, max: 9 }) : number, objectClass);
  const message = isCounter
    ? fc.oneof(atoms, worded).filter((each) => each.length > 0 && !["bang", "list", "float"].includes(each[0]))
    : fc.oneof(
        { weight: 2, arbitrary: grid },
        atoms,
        worded,
        value.map((each) => [each]),
      );
  const box = fc.oneof(
    fc.constant(example.box ?? name),
    atoms.map((args) => `${name} ${showAtoms(args)}`),
  );
  const sends = fc.array(fc.tuple(fc.constantFrom(0, 0, 0, 1, 1, 2, 3, 4), message), { minLength: 4, maxLength: 12 });
  let boxes = 0;
  fc.assert(
    fc.property(box, sends, (text, sent) => {
      const problems = [];
      const patch = built(examplePatch(name, { box: text }), problems);
      if (!patch) return;
      boxes++;
      // Computing each grid that leaves shows the faults that a recipe would hide.
      listenToAll(patch, (answer) => answer instanceof Grid && answer.size < 1e6 && answer.computed());
      for (const [inlet, each] of sent) sendTo(patch, inlet, each);
      for (let tick = 0; tick < 20 && patch.session.timeline.nextTime !== undefined; tick++)
        patch.session.timeline.step();
      patch.close();
      expect(bugsIn(problems)).toEqual([]);
    }),
    { numRuns: RUNS },
  );
  // Half of the runs use the example's own box, so far fewer means that the class does not build here.
  expect(boxes).toBeGreaterThan(RUNS / 5);
});
