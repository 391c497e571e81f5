import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT, sharedFolder } from "../support/command.js";

const pictures = sharedFolder("pictures");

test.skipIf(!pictures).each(["1", "0"])(
  "the public test pictures read as they should, with GRIDPATCH_SHARP=%s",
  (GRIDPATCH_SHARP) => {
    const options = { cwd: ROOT, encoding: "utf8", env: { ...process.env, GRIDPATCH_SHARP } };
    const { status, stdout } = spawnSync(process.execPath, [join(pictures, "check.mjs")], options);
    expect([status, stdout]).toEqual([0, expect.stringMatching(/[1-9]\d* passed, 0 failed/)]);
  },
);
