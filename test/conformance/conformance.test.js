import { describe, test } from "vitest";
import { gridpatch } from "../support/command.js";
import { expectRecorded, fileOf, NAMES } from "./cases.js";

describe.each(["1", "0"])("with GRIDPATCH_NATIVE=%s", (native) => {
  test.each(NAMES)("%s", (name) => {
    expectRecorded(name, gridpatch(["run", fileOf(name), "--fast"], { env: { GRIDPATCH_NATIVE: native } }));
  });
});
