import { appendFileSync, readFileSync, realpathSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { stampOf } from "../../cli/batch/job.ts";
import { folderWith, startGridpatch } from "../support/command.js";
import {
  batch,
  childrenOf,
  ENDLESS,
  filesIn,
  hasEnded,
  INVERT,
  LEDGER,
  namesIn,
  pictures,
  ppm,
  reportIn,
  SLOW,
  succeeds,
  unlucky,
  until,
} from "./support.js";

const inputsWith = (status, folder) =>
  reportIn(folder)
    .filter((line) => line.status === status)
    .map((line) => line.input);

test.each([
  ["SIGKILL", "SIGKILL"],
  ["SIGINT", 130],
  ["SIGTERM", 143],
])("after %s, --resume ends with the outputs of an undisturbed run", async (signal, exit) => {
  const folder = folderWith({ ...pictures(60), "f.gp": SLOW });
  const args = ["f.gp", "in", "--format", "png", "--jobs", "2", "--report", "report"];
  succeeds(folder, ...args, "-o", "calm", "turns=1");
  rmSync(join(folder, "report"));
  const running = startGridpatch(["batch", ...args, "-o", "out"], { cwd: folder });
  await until(() => reportIn(folder).length >= 4);
  running.kill(signal);
  expect(await running.exited).toBe(exit);
  const finished = inputsWith("done", folder);
  expect(finished.length).toBeLessThan(60);
  if (signal !== "SIGKILL") expect(running.output.stderr).toMatch(/not done in .*\n.*--resume does the rest/);
  const leftover = join(folder, `out/.gridpatch-unfinished-${running.pid}-0-x`);
  writeFileSync(leftover, "half");
  succeeds(folder, ...args, "-o", "out", "--resume");
  expect(inputsWith("unchanged", folder)).toEqual(expect.arrayContaining(finished));
  expect(filesIn(folder, "out")).toEqual(filesIn(folder, "calm"));
});

test.each(["1", "0"])(
  "a process that hangs does not outlive a killed batch, with GRIDPATCH_NATIVE=%s",
  async (native) => {
    const folder = folderWith({
      "in/a.ppm": ppm(1, 13),
      "f.gp": unlucky(`go = [t b b] -> ${ENDLESS}\ngo:1 -> [msg 1 1 # 0] -> [#out started.pgm]`),
    });
    const running = startGridpatch(["batch", "f.gp", "in", "-o", "out"], {
      cwd: folder,
      env: { GRIDPATCH_NATIVE: native },
    });
    await until(() => namesIn(folder).includes("started.pgm"));
    const children = childrenOf(running);
    expect(children.map(hasEnded)).toEqual([false]);
    running.kill("SIGKILL");
    await until(() => children.every(hasEnded));
  },
);

test("--resume does only what is missing or out of date, and reports the rest as it was", () => {
  const folder = folderWith({ ...pictures(6), "f.gp": "in = [inlet] -> [outlet]\nin -> [#dim] -> [json]" });
  const resume = () => succeeds(folder, "f.gp", "in", "-o", "out", "--resume", "--report", "report");
  resume();
  const kept = statSync(join(folder, "out/005.ppm")).ino;
  rmSync(join(folder, "out/000.ppm"));
  writeFileSync(join(folder, "out/001.ppm"), "");
  writeFileSync(join(folder, "in/002.ppm"), ppm(77));
  utimesSync(join(folder, "in/002.ppm"), 1, 1);
  writeFileSync(join(folder, "in/new.ppm"), ppm(9));
  appendFileSync(join(folder, "out", LEDGER), '{"name":"cut sho');
  expect(resume().stderr).toContain("4 done, 0 failed, 3 up to date");
  expect(inputsWith("done", folder)).toEqual(["in/000.ppm", "in/001.ppm", "in/002.ppm", "in/new.ppm"]);
  expect(reportIn(folder).map(({ json }) => json[0].data)).toEqual(Array(7).fill([1, 2, 3]));
  expect(filesIn(folder, "out")).toEqual(filesIn(folder, "in"));
  expect(statSync(join(folder, "out/005.ppm")).ino).toBe(kept);
  expect(resume().stderr).toContain("0 done, 0 failed, 7 up to date");
});

test("--resume notices a change in whatever decides a result", () => {
  const patch =
    "param gain = 1\n[inlet] -> [part] -> [# * $gain] -> sum = [# +] -> [outlet]\nlogo = [#in logo.ppm] -> sum:1\nlogo <- bang";
  const folder = folderWith({ ...pictures(1), "f.gp": patch, "part.gp": "[inlet] -> [outlet]", "logo.ppm": ppm(1) });
  const statusWith = (...flags) => {
    succeeds(folder, "f.gp", "in", "-o", "out", "--resume", "--report", "report", ...flags);
    return reportIn(folder)[0].status;
  };
  expect([statusWith(), statusWith("--jobs", "3", "--timeout", "60")]).toEqual(["done", "unchanged"]);
  const edits = {
    "f.gp": patch.replace("= 1", "= 2"),
    "part.gp": "[inlet] -> [# + 1] -> [outlet]",
    "logo.ppm": ppm(5),
  };
  for (const [name, content] of Object.entries(edits)) {
    writeFileSync(join(folder, name), content);
    expect(statusWith(), name).toBe("done");
  }
  expect(filesIn(folder, "out")).toEqual({ "000.ppm": ppm(7) });
  const flags = [];
  for (const flag of ["gain=3", "--quality=50", "--strip", "--seed=1", "--depth=16"]) {
    flags.push(flag);
    expect(statusWith(...flags), flag).toBe("done");
  }
  // Superseded lines do not pile up.
  expect(readFileSync(join(folder, "out", LEDGER), "utf8").split("\n").length).toBeLessThan(6);
});

test("the ledger of a later release is left alone", () => {
  const folder = folderWith({ ...pictures(1), [`out/${LEDGER}`]: '{"version":2}\n' });
  expect(batch(folder, ...INVERT, "in", "-o", "out")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("a later gridpatch"),
  });
  expect(readFileSync(join(folder, "out", LEDGER), "utf8")).toBe('{"version":2}\n');
});

test("--resume goes on in a folder that the release ffe12e5 began, and makes its files again, once", () => {
  const folder = folderWith({ ...pictures(2), "out/000.ppm": "what the release wrote" });
  const input = join(realpathSync(folder), "in/000.ppm");
  const stamps = { inputStamp: stampOf(input), stamp: stampOf(join(folder, "out/000.ppm")) };
  // The digest is that release's, for this very batch.
  const entry = { name: "000.ppm", input, recipe: "f2cd3b31954a3ea9e519aa7d", ...stamps, uses: [] };
  writeFileSync(join(folder, "out", LEDGER), `{"version":1}\n${JSON.stringify(entry)}\n`);
  const resume = () => succeeds(folder, ...INVERT, "in", "-o", "out", "--resume").stderr;
  expect(resume()).toContain("2 done, 0 failed");
  expect(filesIn(folder, "out")).toEqual({ "000.ppm": ppm(255), "001.ppm": ppm(254) });
  expect(resume()).toContain("0 done, 0 failed, 2 up to date");
});
