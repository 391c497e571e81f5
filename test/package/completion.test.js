import { expect, test } from "vitest";
import { textOf } from "../docs/manual.js";
import { folderWith, gridpatch, pathWithCommands } from "../support/command.js";
import { inTmux } from "../support/terminal.js";

test.each([
  [["ba"], ["batch"]],
  [
    ["gsf", "wrap"],
    ["wrap-video", "wrap-audio"],
  ],
  [["apply", "--qu"], ["--quality"]],
  [
    ["apply", "--format", "we"],
    ["webm", "webp"],
  ],
  [["help", "convol"], ["convolve"]],
  [["apply", "sepia", "s"], []],
])("%j goes on as %j", (words, wanted) => {
  expect(
    gridpatch(["completion", "words", "--", ...words])
      .stdout.split("\n")
      .filter(Boolean),
  ).toEqual(wanted);
});

test.each([
  ["bash", "--norc", ""],
  ["zsh", "--no-rcs", "autoload compinit; compinit -u; "],
  ["fish", "--no-config", ""],
])("Tab completes commands, patches and files in %s, set up as the manual says", async (shell, bare, preamble) => {
  const cwd = folderWith({ "holiday.jpg": "" });
  const setUp = new RegExp(`\`([^\`]*gridpatch completion ${shell}[^\`]*)\``).exec(textOf("docs/language.md"))[1];
  const { screen, write } = inTmux([shell, bare], { cwd, env: { PATH: pathWithCommands(), HOME: cwd } });
  const shown = () => expect.poll(screen, { timeout: 60_000 });
  write(`${preamble}${setUp.replace("\\|", "|")}; echo ready'!'\r`);
  await shown().toContain("ready!");
  write("gridpatch app\tvign\tholi\t");
  await shown().toContain("gridpatch apply vignette holiday.jpg");
});
