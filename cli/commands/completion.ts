// Tab completion for shells. Each script only asks the command, so it never goes out of date.

import { readdirSync } from "node:fs";
import { extname } from "node:path";
import type { Command } from "commander";
import { formats } from "../../formats/index.ts";
import { namesToOffer } from "../../live/help/jobs.ts";
import { HELP_WORDS } from "../../live/service/help.ts";
import { classes } from "../../objects/index.ts";
import { host } from "../../runtime/host.ts";
import { alternatives } from "../../runtime/index.ts";
import { EXIT, print } from "../console.ts";
import { misuse } from "../usage.ts";

const SCRIPTS: Readonly<Record<string, string>> = {
  bash: `_gridpatch() {
  local words=("\${COMP_WORDS[@]:1:COMP_CWORD}")
  mapfile -t COMPREPLY < <(gridpatch completion words -- "\${words[@]}"; compgen -f -- "\${words[-1]}")
}
complete -o filenames -F _gridpatch gridpatch`,
  zsh: `_gridpatch() {
  compadd -- \${(f)"$(gridpatch completion words -- "\${(@)words[2,CURRENT]}")"}
  _files
}
compdef _gridpatch gridpatch`,
  fish: `complete -c gridpatch -a '(gridpatch completion words -- (commandline -opc)[2..] (commandline -ct))'`,
};

/** What may follow the words that are already there. The shell adds the names of files. */
function candidates(command: Command, before: readonly string[], current: string): string[] {
  const inner = command.commands.find((each) => each.name() === before[0]);
  if (inner) return candidates(inner, before.slice(1), current);
  if (current.startsWith("-")) return [...command.options.map(({ long, short }) => long ?? short ?? ""), "--help"];
  if (command.commands.length > 0) return command.commands.map((each) => each.name());
  if (before.at(-1) === "--format") return formats.suffixes();
  if (before.length > 0) return [];
  // A shell would take a leading # for a comment, and help finds a class without it.
  if (command.name() === "help") {
    const names = namesToOffer(classes, (name) => name.replace(/^#/, "").startsWith(current));
    return [...HELP_WORDS, ...names.flatMap((name) => /^#?(\w+)$/.exec(name)?.[1] ?? [])];
  }
  if (command.name() === "completion") return Object.keys(SCRIPTS);
  const takesPatch = ["run", "apply", "batch", "repl", "check", "graph"].includes(command.name());
  return takesPatch
    ? readdirSync(host.files.readyPatches).flatMap((file) => (extname(file) === ".gp" ? file.slice(0, -3) : []))
    : [];
}

export function completion(program: Command, shell: string, words: readonly string[]): number {
  if (shell === "words") {
    const current = words.at(-1) ?? "";
    for (const word of new Set(candidates(program, words.slice(0, -1), current)))
      if (word.startsWith(current)) print(word);
  } else if (Object.hasOwn(SCRIPTS, shell)) print(SCRIPTS[shell]);
  else misuse(`expected ${alternatives(Object.keys(SCRIPTS))}, got ${shell}`);
  return EXIT.success;
}
