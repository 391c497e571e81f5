// `gridpatch lsp`, by its messages. In the texts here, ‸ is the cursor.
import { spawn } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { TextDocument } from "vscode-languageserver-textdocument";
import { COMMAND, ROOT } from "../support/command.js";
import { clientOf } from "./client.js";

const folder = mkdtempSync(join(tmpdir(), "gridpatch-test-"));
const uri = pathToFileURL(join(folder, "my show.gp")).href;
const FILES = {
  "glow.gp": "// Makes it <b>glow</b>. Gently.\nparam amount = 2 // how much\n[inlet] -> [# * $amount] -> [outlet]\n",
  "cracked.gp": "[inlet]\n[#nope]\n",
  "a photo.jpg": "",
};
let child;
let client;

beforeAll(async () => {
  for (const [name, text] of Object.entries(FILES)) writeFileSync(join(folder, name), text);
  child = spawn(process.execPath, [COMMAND, "lsp", "--stdio"]);
  client = await clientOf(child, { textDocument: { hover: { contentFormat: ["markdown"] } } });
});

afterAll(() => {
  child.kill();
  rmSync(folder, { recursive: true });
});

const documentOf = (text) => TextDocument.create(uri, "gridpatch", 0, text.replace("‸", ""));

async function ask(method, text, more) {
  await client.open(uri, text.replace("‸", ""));
  return client.request(method, uri, { position: documentOf(text).positionAt(text.indexOf("‸")), ...more });
}

/** Each as the text that it underlines, and its message. */
async function diagnose(text) {
  const diagnostics = await client.open(uri, text);
  return diagnostics.map(
    ({ range, message, severity }) =>
      `${documentOf(text).getText(range)} ‹${severity === 2 ? "warning: " : ""}${message}›`,
  );
}

describe("diagnostics", () => {
  const MISTAKES = `param size = 3
tick = [metro 33] -> [#convolv] -> [# plus] // 🙂
tick -> tik
[print 🙂] -> [f (1, 2)] -> open = [#store
open -> [f $sise] -> tick:4
tick <- stpo
def unused
  [#flod]
  [#fold $1]
end
[cracked]
`;

  test.each(["\n", "\r\n", "\r"])("show every mistake, with line ends of %j", async (end) => {
    expect(await diagnose(MISTAKES.replaceAll("\n", end))).toEqual([
      "#convolv ‹unknown class #convolv; did you mean #convolve?›",
      expect.stringContaining("[# plus] ‹unknown operator plus"),
      "tik ‹no box is named tik; did you mean tick?›",
      "[print 🙂] ‹there is no outlet 0; it has none›",
      ", ‹a list has no commas; separate its atoms with spaces›",
      "[#store ‹this [ is never closed; expected ]›",
      "$sise ‹$sise names no param; did you mean size?›",
      expect.stringMatching(/^tick:4 ‹.*there is no inlet 4/),
      expect.stringMatching(/^tick <- stpo ‹.*did you mean stop\?›/),
      "#flod ‹warning: unknown class #flod; did you mean #fold?›",
      expect.stringMatching(/^\[cracked\] ‹.*cracked.gp:2.*unknown class #nope/),
    ]);
  });

  test("mark the word at fault in a formula", async () => {
    expect(
      await diagnose('[#canvas] -> [#shade d = 0; // a, b\n  repeat 9 { d += wide }; d] -> [#osc "t + bet"]'),
    ).toEqual([expect.stringMatching(/^wide ‹unknown name wide/), "bet ‹unknown name bet; did you mean beat?›"]);
  });

  test("follow a change of one word, and go when the document is closed", async () => {
    await client.open(uri, "[inlet] ->\n[nope]");
    const range = { start: { line: 1, character: 1 }, end: { line: 1, character: 5 } };
    expect(await client.change(uri, { range, text: "glow" })).toEqual([]);
    expect(await client.change(uri, { range, text: "glo" })).toHaveLength(1);
    expect(await client.close(uri)).toEqual([]);
  });

  test("find no error in the ready patches, which need not be files", async () => {
    for (const name of readdirSync(join(ROOT, "patches")).filter((each) => each.endsWith(".gp")))
      expect(await client.open(`untitled:${name}`, readFileSync(join(ROOT, "patches", name), "utf8")), name).toEqual(
        [],
      );
  });

  test("survive a patch that uses itself, and a default that names nothing", async () => {
    expect(await diagnose("def a\n[a]\nend\n[a]")).toEqual([expect.stringContaining("does one use itself?")]);
    expect(await diagnose("param a = $b")).toEqual([expect.stringMatching(/^\$b ‹\$b names no param/)]);
  });
});

test.each([
  ["[f (1,\n[#conv‸] -> x", "#convolve", "#conv"],
  ["[gl‸", "glow", "gl"],
  ["def twice\n[tw‸\nend", "twice", "tw"],
  ["[#convolve (3 1 # 1\n  2 1), edge cl‸]", "clamp", "cl"],
  ["[# ‸]", "abs-", ""],
  ["[glow am‸]", "amount=", "am"],
  ["[f] -> la‸\nlater = [f]", "later", "la"],
  ["s = [#store]\ns:1 <- pu‸", "put_at", "pu"],
  ["param top-left = 1\ndef a\n[f $t‸]\nend", "${top-left}", "$t"],
  ["[#in a‸]", '"a photo.jpg"', "a"],
  ['[#in "a ph‸"]', "a photo.jpg", "a ph"],
  ["[#shade x; 1+co‸]", "cos", "co"],
  ["[#expr min($f1, sq‸]", "sqrt", "sq"],
  ["[#shade dist = x; repeat 3 { dist += di‸ }; dist]", "dist", "di"],
  ["[#shade repeat 3 { x = pi‸", "pixel", "pi"],
  ["[resi‸]", "#fit", "resi"],
])("completion of %j offers %s", async (text, wanted, replaced) => {
  const { items } = await ask("completion", text);
  const { textEdit } = items.find((item) => item.textEdit.newText === wanted) ?? {};
  expect(textEdit && documentOf(text).getText(textEdit.range)).toBe(replaced);
});

test("completion offers nothing in a comment, no name from another block, and help on a class", async () => {
  expect((await ask("completion", "[f] // see [#co‸")).items).toEqual([]);
  const { items } = await ask("completion", "a = [f]\ndef d\nb = [f]\nb -> ‸\nend");
  expect(items.map(({ label }) => label)).toEqual(["b"]);
  const glow = (await ask("completion", "[‸")).items.find(({ label }) => label === "glow");
  expect((await client.connection.sendRequest("completionItem/resolve", glow)).documentation.value).toContain(
    "how much",
  );
});

test.each([
  ["[#fo‸ld +]", "[#fold"],
  ["[# ab‸s- 3]", "Gives"],
  ["[#shade 1 - ea‸se(x)]", "by a smooth step"],
  ["[#convolve, ed‸ge clamp]", "`edge`"],
  ["t = [metro 5]\nt‸ <- 1", "t = [metro 5]"],
  ["// Loudness.\nparam gain = 2\n[f $ga‸in]", "param gain = 2\n```\n\nLoudness."],
  ["// Doubles.\ndef twice\nparam by = 2\nend\n[tw‸ice]", "[twice [by]]\n```\n\nDoubles.\n\n- `by` 2 by default"],
  ["[gl‸ow]", "Makes it \\<b>glow\\</b>. Gently."],
  ['a‸ = [msg "```"]', "````gridpatch"],
])("hover on %j tells %j", async (text, wanted) => {
  expect((await ask("hover", text)).contents.value).toContain(wanted);
});

test.each([
  ["[#clip 0 ‸]", "high"],
  ["[#for (0 0) (3 ‸", "to"],
  ["[hsl 128 15 ‸]", "min"],
  ["[glow ‸]", "amount"],
])("the signature of %j is at %s", async (text, wanted) => {
  const { signatures, activeParameter } = await ask("signatureHelp", text);
  expect(signatures[0].label.slice(...signatures[0].parameters[activeParameter].label)).toBe(wanted);
});

test("definitions are found in the block of their use, and in other files", async () => {
  const lineOf = async (text) => (await ask("definition", text)).range.start.line;
  expect(await lineOf("a = [f]\ndef d\n[f] -> a‸\na = [f]\nend")).toBe(3);
  expect(await lineOf("param p = 1\nparam q = 1\ndef d\nparam p\n[f $p ‸$q]\nend")).toBe(1);
  expect(await lineOf("[d‸]\ndef d\nend")).toBe(1);
  expect((await ask("definition", "[gl‸ow]")).uri).toBe(pathToFileURL(join(folder, "glow.gp")).href);
  expect(await ask("definition", "[f‸]")).toBeNull();
  expect(await ask("references", "a‸ = [f]\na -> a:1", { context: { includeDeclaration: false } })).toHaveLength(2);
});

describe("rename", () => {
  const renamed = async (text, newName) =>
    TextDocument.applyEdits(documentOf(text), (await ask("rename", text, { newName })).changes[uri]);

  // % stands for the name that changes. Each a that is written out must stay.
  test.each([
    "%‸ = [f a] -> %:1 // a\ndef d\na = [f]\nend\n% <- a\n% -/> %:1\ndel %",
    'param %‸ = 1\nparam b = $%\na = [f $% x${%}y "$%" // $a\n] <- $%\n[expr $a + ${%}]\ndef d\nparam a\n[f $a]\nend',
    "def d\nparam %‸ = 1\n[f $%]\nend\nx = [d %=2, param % 3]\nx <- param % 4\n[msg param % $1] -> x\n[print a=1]",
    "def %\nend\na = [ %‸ a]\ndef other\n[%]\nend",
  ])("changes every use in %j, and nothing else", async (pattern) => {
    expect(await renamed(pattern.replaceAll("%", "a"), "wide")).toBe(pattern.replaceAll("%", "wide").replace("‸", ""));
  });

  test("puts braces where a name needs them", async () => {
    expect(await renamed("param a‸ = 1\n[f $a]", "b-c")).toBe("param b-c = 1\n[f ${b-c}]");
  });

  test.each([
    ["a‸ = [f]\nb = [f]", "b", "already a box named b"],
    ["a‸ = [f]", "2 b", "cannot be the name of a box"],
    ["param a‸\ndef d\nparam b\n[f $a]\nend", "b", "already a param named b"],
    ["def a‸\nend\n[glow]", "glow", "already a class named glow"],
    ["[f‸]", "g", "only the name of"],
  ])("refuses %j as %s", async (text, name, reason) => {
    await expect(renamed(text, name)).rejects.toThrow(reason);
  });
});

test("formatting gives what fmt gives, and names the mistake that stops it", async () => {
  const text = "// top\na=[f]->[print]\n[ f ]\n[f]\n";
  expect(TextDocument.applyEdits(documentOf(text), await ask("formatting", text))).toBe(
    "// top\na = [f] -> [print]\n[f]\n[f]\n",
  );
  await expect(ask("formatting", "a = [f")).rejects.toThrow("never closed");
});

test("no request fails, wherever the cursor is in a damaged patch", async () => {
  const pieces = [
    "a",
    "a = ",
    " -> ",
    " <- ",
    ":1",
    "[",
    "]",
    "[f ",
    "[#store",
    "[glow ",
    "[#shade ",
    "[msg ",
    "(",
    '"',
  ];
  const text = fc.array(
    fc.constantFrom(...pieces, ",", "\n", "\ndef a\n", "\nend\n", "\nparam a", "$a", "//", "constructor"),
  );
  const property = fc.asyncProperty(text, text, async (before, after) => {
    for (const method of ["completion", "hover", "signatureHelp", "definition", "prepareRename", "documentSymbol"])
      await ask(method, `${before.join("")}‸${after.join("")}`);
  });
  await fc.assert(property, { numRuns: 60 });
});

test("it exits with 0 after a shutdown", async () => {
  await client.connection.sendRequest("shutdown");
  client.connection.sendNotification("exit");
  expect(await new Promise((resolve) => child.on("exit", resolve))).toBe(0);
});
