// Follows each page of the manual from top to bottom. A block with a name is saved as that file, and one that is fenced
// `text output` is what the block before it prints. Those fenced `console` need a server, a display or a person, and the
// tests of their own parts run them.
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, pathWithCommands, ROOT, SAMPLE, start } from "../support/command.js";
import { blocksOf, PAGES, textOf } from "./manual.js";

function deskOfAReader() {
  const photo = readFileSync(SAMPLE);
  const cwd = folderWith({ "photo.jpg": photo, "photos/a.jpg": photo, "photos/trip/b.jpg": photo });
  cpSync(join(ROOT, "patches"), join(cwd, "patches"), { recursive: true });
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(ROOT, join(cwd, "node_modules/gridpatch"));
  return cwd;
}

/** The examples of the reference are run by objects/examples.test.js. */
const FOLLOWED = PAGES.filter(
  (page) => page !== "docs/objects.md" && blocksOf(page).some(({ language }) => ["sh", "gp", "js"].includes(language)),
);

test.each(FOLLOWED)("the commands and snippets of %s work", (page) => {
  const cwd = deskOfAReader();
  const env = { ...process.env, PATH: pathWithCommands(), DISPLAY: undefined };
  let printed;
  const plugins = [];
  const run = (text, script) => {
    const { status, stdout } = spawnSync("bash", ["-ec", `exec 2>&1\n${script}`], {
      cwd,
      env,
      encoding: "utf8",
      timeout: 100_000,
    });
    expect(status, `${text}\n${stdout}`).toBe(0);
    printed = stdout;
  };
  for (const { language, name, text } of blocksOf(page)) {
    expect(["sh", "gp", "js", "text", "console", "json"], text).toContain(language);
    const file = name || { gp: "snippet.gp", js: "snippet.mjs" }[language];
    if (language === "gp" || language === "js") writeFileSync(join(cwd, file), text);
    if (language === "sh") run(text, text);
    if (language === "gp") run(text, `gridpatch check ${plugins.join(" ")} ${file}`);
    if (language === "js" && name && text.includes("registerObject")) plugins.push(`--plugin ${name}`);
    if (language === "js" && !name) run(text, `node ${file}`);
    if (language === "text" && name === "output") expect(printed.replace(/ +$/gm, "")).toBe(text);
  }
});

test("the tutorial's last step serves its view, and takes the line that it suggests", async () => {
  const blocks = blocksOf("docs/tutorial.md");
  const [command, line] = blocks.slice(-2).map(({ text }) => text);
  const cwd = deskOfAReader();
  writeFileSync(join(cwd, "melt.gp"), blocks.find(({ name }) => name === "melt.gp").text);
  const repl = start("bash", ["-c", `exec ${command}`], { cwd, env: { PATH: pathWithCommands(), DISPLAY: undefined } });
  await expect.poll(() => repl.output.stderr, { timeout: 60_000 }).toContain("http://");
  expect((await fetch(/http:\S+/.exec(repl.output.stderr)[0])).status).toBe(200);
  repl.stdin.end(`${line}.list\n`);
  expect([await repl.exited, repl.output.stdout]).toEqual([0, expect.stringContaining("[#solarize]")]);
});

const anchorsOf = (page) =>
  [...textOf(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

test("every link leads to a file and a heading, and the README leads to every page", () => {
  const links = PAGES.flatMap((page) =>
    [
      ...textOf(page)
        .replace(/```[\s\S]*?```|`.*?`/g, "")
        .matchAll(/(?<!\\)\[[^\]]*\]\((?!http)([^)#]*)#?([^)]*)\)/g),
    ].map(([, path, anchor]) => ({ page, target: path ? join(dirname(page), path) : page, anchor })),
  );
  expect(
    links.filter(
      ({ target, anchor }) => !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor)),
    ),
  ).toEqual([]);
  expect(
    PAGES.slice(1).filter((page) => !links.some((link) => link.page === "README.md" && link.target === page)),
  ).toEqual([]);
});
