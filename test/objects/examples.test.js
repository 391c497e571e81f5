import { beforeEach, expect, test } from "vitest";
import { classes } from "../../objects/index.ts";
import { outcomeOf } from "../support/boxes.js";
import { folderWith } from "../support/command.js";

beforeEach(() => process.chdir(folderWith()));

test.each([...classes.families.values()].flat())("the example of $name", async ({ name, example }) => {
  const lines = await outcomeOf(example, name);
  if (example.gives instanceof RegExp) expect(lines.join("\n")).toMatch(example.gives);
  else expect(lines).toEqual([example.gives].flat());
});
