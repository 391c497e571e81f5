// The part of the linter that holds imports to the layers: they point down, and they close no circle.
import { readFileSync } from "node:fs";
import { posix } from "node:path";
import { globSync } from "tinyglobby";

/**
 * From the top down. A file is in the layer of the longest prefix that it has, and the prefixes of one row may not
 * import each other.
 */
const LAYERS = [
  ["cli/main.ts"],
  ["cli/commands/"],
  ["cli/repl/"],
  ["cli/live/"],
  ["cli/server/", "cli/batch/", "cli/gsf/", "cli/export/"],
  ["cli/"],
  ["browser/page/", "browser/worker/"],
  ["browser/"],
  ["live/page/"],
  ["live/view/"],
  ["live/session/"],
  ["live/service/", "live/convert/", "live/drawing/"],
  ["live/"],
  ["index.ts"],
  ["library/"],
  ["objects/index.ts"],
  ["objects/portable.ts"],
  ["objects/hosted/"],
  ["objects/"],
  ["formats/index.ts", "formats/pipeline/"],
  ["formats/"],
  ["runtime/editing/"],
  ["runtime/"],
  ["native/"],
];

/** What a layer may not import, beside the layers above it. */
const FORBIDDEN = [
  { from: /^(browser|live|runtime|objects)\//, to: /^node:/, why: "it gets what it needs from the Host" },
];

const IMPORT = /(?:\bfrom|\bimport)\s*\(?\s*"((?:\.|node:)[^"]*)"/g;

function layerOf(file) {
  const prefix = LAYERS.flat().reduce(
    (best, each) => (file.startsWith(each) && each.length > best.length ? each : best),
    "",
  );
  return { prefix, rank: LAYERS.findIndex((row) => row.includes(prefix)) };
}

function importsOf(file, text) {
  const names = Array.from(text.matchAll(IMPORT), ([, name]) => name);
  return names.map((name) => (name.startsWith(".") ? posix.join(posix.dirname(file), name) : name));
}

function wrongWays(file, imports) {
  const from = layerOf(file);
  if (from.rank < 0) return [`${file} is in no layer`];
  return imports.flatMap((target) => {
    const rule = FORBIDDEN.find((each) => each.from.test(file) && each.to.test(target));
    if (rule) return `${file} imports ${target}, but ${rule.why}`;
    const to = layerOf(target);
    const isAllowed = target.startsWith("node:") || to.prefix === from.prefix || to.rank > from.rank;
    return isAllowed ? [] : `${file} imports ${target}, but ${to.prefix} is not below ${from.prefix}`;
  });
}

function circles(graph) {
  const found = [];
  const done = new Set();
  const visit = (file, path) => {
    if (path.includes(file)) found.push(`a circle: ${[...path.slice(path.indexOf(file)), file].join(" → ")}`);
    else if (!done.has(file)) {
      for (const target of new Set(graph.get(file))) visit(target, [...path, file]);
      done.add(file);
    }
  };
  for (const file of graph.keys()) visit(file, []);
  return found;
}

/** The faults of a project, given as a map from each file to its text. Imports of types count too. */
export function layerFaults(texts) {
  const graph = new Map(Array.from(texts, ([file, text]) => [file, importsOf(file, text)]));
  return [...Array.from(graph, ([file, imports]) => wrongWays(file, imports)).flat(), ...circles(graph)];
}

if (process.argv[1] === import.meta.filename) {
  const files = globSync("**/*.ts", { ignore: ["node_modules", "dist", "site", "test"] });
  const faults = layerFaults(new Map(files.map((file) => [file, readFileSync(file, "utf8")])));
  for (const fault of faults) console.error(fault);
  process.exitCode = faults.length > 0 ? 1 : 0;
}
