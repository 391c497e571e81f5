// These pages are made from the declarations. `npm run docs` writes them again.
import { expect, test } from "vitest";
import { classesMarkdown, operatorsMarkdown } from "../../live/help/markdown.ts";
import { classes } from "../../objects/index.ts";
import { FILTERS, PIECES, textOf } from "../patches/gallery.js";
import { gridpatch } from "../support/command.js";

const NOTE = "<!-- Written by `npm run docs`. -->";

const objects = () => `# Objects

\`gridpatch help CLASS\` prints any of these entries. A setting is set by an argument, by a message of its name (\`seed 8\`) or at its
inlet, and \`get NAME\` sends it from the last outlet. A dimension's number may be negative, and then counts from the end.

${classesMarkdown(classes)}`;

const operators = () => `# Operators

These are the operators of \`#\`, \`#fold\`, \`#outer\` and the like, and the functions of \`#expr\`. \`a\` is the left value and \`b\` the right.

Integers compute as in C: uint8 and int16 widen to 32 bits, and a result wraps to the type of its grid. A real result in an integer
type is cut toward zero, with NaN and infinity as 0. Division and remainder by 0 give 0 in every type.

Floats are added, multiplied and divided as IEEE 754 says, with one rounding for each step. A function such as \`sin\`, \`log\` or \`**\` is
within 4 units in the last place of the true value, with the special cases of JavaScript's \`Math\`. Every machine gives the same bits.

${operatorsMarkdown()}`;

/** A command's help, and then that of each command within it. */
function helpOf(...words) {
  const help = gridpatch([...words, "--help"]).stdout;
  const inner = [...(help.split("\nCommands:")[1] ?? "").matchAll(/^ {2}(?!help \[command)([\w-]+)/gm)].flatMap(
    ([, name]) => helpOf(...words, name),
  );
  return inner.length > 0 ? inner : [{ name: words.join(" "), parts: help.split("For every command:\n") }];
}

function commands() {
  const all = helpOf();
  const block = (text) => `\`\`\`text\n${text.replace(/^ {2}-h, --help.*\n/m, "").trimEnd()}\n\`\`\``;
  return [
    "# Commands",
    "Every command takes these flags:",
    block(all[0].parts[1]),
    ...all.map(({ name, parts }) => `## ${name}\n\n${block(parts[0])}`),
  ].join("\n\n");
}

function gallery() {
  const row = (name) => {
    const [comment] = /^(\/\/.*\n)+/.exec(textOf(name));
    const about = comment
      .replace(/^\/\/ /gm, "")
      .replaceAll("\n", " ")
      .replace(/\[.*?\]/g, "`$&`")
      .trim();
    return `| ![${name}](pictures/${name}.webp) | [${name}](../patches/${name}.gp) | ${about} |`;
  };
  const table = (names) =>
    ["| Picture | Patch | What it teaches |", "| --- | --- | --- |", ...names.map(row)].join("\n");
  return `# Gallery

These patches come with gridpatch, and work by their bare names from any folder, on the command line or as boxes.

## Filters

They take grey and colour pictures of any depth, with or without alpha. Each picture below is what the filter makes of
[sample](../patches/sample.gp).

\`\`\`sh
gridpatch batch vignette photos -o darker strength=1
\`\`\`

${table(FILTERS)}

## Live pieces

\`gridpatch run fire\` opens a window. This records its first frames instead:

\`\`\`sh
gridpatch run fire --duration 100 --record 'fire%d.png'
\`\`\`

${table(Object.keys(PIECES))}`;
}

test.each(Object.entries({ objects, operators, commands, gallery }))(
  "docs/%s.md is up to date",
  async (name, write) => {
    await expect(`${write()}\n\n${NOTE}\n`).toMatchFileSnapshot(`../../docs/${name}.md`);
  },
);
