import { expect, test } from "vitest";
import { until } from "../faults/support.js";
import { folderWith, startGridpatch } from "../support/command.js";

// Its one frame would take many minutes.
const SLOW = `screen = [#canvas 1080 1920] -> both = [t a b]
both:1 -> [print drawing]
both -> [#shade s = u; repeat 10000 { repeat 10 { s = sin(s + v) + cos(s * i) } }; s] -> [#stats] -> [print drawn]`;

test("Ctrl-C breaks a slow frame", async () => {
  const running = startGridpatch(["run", "slow.gp"], { cwd: folderWith({ "slow.gp": SLOW }) });
  await until(() => running.output.stdout.includes("drawing"));
  await new Promise((resolve) => setTimeout(resolve, 500));
  running.kill("SIGINT");
  expect([await running.exited, running.output.stdout.includes("drawn")]).toEqual([130, false]);
});
