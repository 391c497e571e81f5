import { expect, test } from "vitest";
import { freshClone, installed, UNOPTIMISED } from "../package/support.js";

test("it installs from a git URL, and builds its addon", async () => {
  const { doctor } = await installed(`git+file://${await freshClone()}`, UNOPTIMISED);
  expect(doctor.native).toBe(true);
});
