// Everything that a program or a patch can name, as one line each.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import * as grains from "../../formats/grains/index.ts";
import { formats } from "../../formats/index.ts";
import * as library from "../../index.ts";
import { classes } from "../../objects/index.ts";
import { OPERATORS } from "../../runtime/numbers/operators.ts";
import { gridpatch, ROOT } from "../support/command.js";

function commandLines(words = []) {
  const { stdout } = gridpatch([...words, "--help"]);
  const name = ["gridpatch", ...words].join(" ");
  const flags = [...stdout.matchAll(/^ {2}(?:(-\w), )?(--?[\w-]+)/gm)].flatMap(([, ...both]) => both.filter(Boolean));
  const listed = stdout.split(/^Commands:$/m)[1]?.split("\n\n")[0] ?? "";
  const commands = [...listed.matchAll(/^ {2}([\w-]+)/gm)].map(([, command]) => command);
  return [
    `command ${name}`,
    ...flags.map((flag) => `flag ${name} ${flag}`),
    ...commands.filter((command) => command !== "help").flatMap((command) => commandLines([...words, command])),
  ];
}

const BUILT_IN_MEMBERS = ["length", "name", "prototype", "constructor"];

function membersOf(object) {
  if (!object || object === Object.prototype || object === Function.prototype) return [];
  const own = Object.getOwnPropertyNames(object).filter((name) => !BUILT_IN_MEMBERS.includes(name));
  return [Error, Error.prototype].includes(object) ? [] : [...own, ...membersOf(Object.getPrototypeOf(object))];
}

function exportLines(module, exports) {
  return Object.entries(exports).flatMap(([name, value]) => [
    `export ${module} ${name}`,
    ...(name === "setting" ? Object.keys(value) : typeof value === "function" ? membersOf(value) : []).map(
      (member) => `export ${module} ${name}.${member}`,
    ),
    ...membersOf(value?.prototype).map((member) => `export ${module} ${name}#${member}`),
  ]);
}

function classLines(name) {
  const { settings = {}, messages = {}, args } = classes.find(name);
  return [
    `class ${name}`,
    ...Object.keys(settings).map((setting) => `message ${name} ${setting}`),
    ...Object.keys(messages).map((form) => `message ${name} ${form.split(" ")[0]}`),
    ...Object.entries(settings).flatMap(([setting, { inlet }]) => (inlet ? `inlet ${name} ${inlet} ${setting}` : [])),
    ...(Array.isArray(args) ? args.map((setting, i) => `argument ${name} ${i} ${setting.replace("…", "")}`) : []),
  ];
}

function readyPatchLines(file) {
  const params = readFileSync(join(ROOT, "patches", file), "utf8").matchAll(/^param (\S+)/gm);
  return [`patch ${file}`, ...[...params].map(([, name], i) => `param ${file} ${i} ${name}`)];
}

export function surface() {
  const { bin } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  const lines = [
    ...Object.keys(bin).map((name) => `bin ${name}`),
    ...commandLines(),
    ...exportLines("gridpatch", library),
    ...exportLines("gridpatch/grains", grains),
    ...["inlets", "outlets", "errors", "send", "listen", "start", "run", "close"]
      .filter((member) => member in library.createPatch(""))
      .map((member) => `export gridpatch Patch#${member}`),
    ...classes.names().flatMap(classLines),
    ...[...OPERATORS.keys()].map((name) => `operator ${name}`),
    ...formats.names().map((name) => `format ${name}`),
    ...readdirSync(join(ROOT, "patches"))
      .filter((file) => file.endsWith(".gp"))
      .flatMap(readyPatchLines),
  ];
  return [...new Set(lines)].sort();
}
