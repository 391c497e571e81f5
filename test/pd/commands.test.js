import { expect, test } from "vitest";
import { folderWith, gridpatch } from "../support/command.js";
import { chains, pdFile } from "./files.js";

const OLD = pdFile(
  chains([
    ["r factor", { name: "double", ...chains([["inlet", "* 2", "outlet"]]) }, "print got"],
    ["osc~ 1", "dac~"],
    ["osc~ 2"],
    ["text a <b> comment"],
  ]),
);

const onOld = (command, options) => gridpatch([command, "old.pd"], { cwd: folderWith({ "old.pd": OLD }), ...options });

test("check lists the unknown classes with their counts", () => {
  const { status, stdout, stderr } = onOld("check");
  expect(stdout + stderr).toBe("old.pd: unknown class osc~: 2 boxes\nold.pd: unknown class dac~: 1 box\n");
  expect(status).toBe(0);
});

test("graph draws the boxes and the comments", () => {
  const { status, stdout } = onOld("graph");
  for (const text of ["r factor", "pd double", "osc~ 2", "comment"]) expect(stdout).toContain(text);
  expect(stdout).not.toContain("<b>");
  expect(status).toBe(0);
});

test("the REPL runs it, and takes more boxes", () => {
  expect(onOld("repl", { input: "[s factor] <- 21\n" }).stdout).toContain("got: 42\n");
});
