import { fileURLToPath, pathToFileURL } from "node:url";
import { createConnection } from "vscode-languageserver/node";
import { LanguageServer } from "../../live/service/server.ts";
import { orNothing } from "../../runtime/or-nothing.ts";
import type { CommonFlags } from "../common-flags.ts";
import { vocabularyOf } from "../live/workspace.ts";
import { version } from "../version.ts";

/** Serves until the editor says to exit, or closes the input. A document that is not a file counts as one here. */
export function lsp(flags: CommonFlags): void {
  const contextOf = (uri: string) => ({
    file: orNothing(() => fileURLToPath(uri)) ?? "untitled.gp",
    ...vocabularyOf(flags),
  });
  const uriOf = (path: string): string => pathToFileURL(path).href;
  // What a plug-in logs must not get among the messages.
  console.log = console.error;
  new LanguageServer(createConnection(process.stdin, process.stdout), {
    contextOf,
    uriOf,
    version: version(),
  }).listen();
}
