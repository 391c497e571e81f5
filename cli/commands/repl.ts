import { isatty } from "node:tty";
import { STDIN, STDOUT } from "../../formats/io/descriptors.ts";
import type { Say, Show } from "../../live/session/journal.ts";
import { Prompt } from "../../live/session/prompt.ts";
import { brief } from "../../objects/watching/printing.ts";
import type { Guard } from "../../runtime/editing/editable.ts";
import type { Origin } from "../../runtime/patch/problems.ts";
import { EXIT } from "../console.ts";
import { type LiveFlags, openLiveSession } from "../live/session.ts";
import type { ReplFrontend } from "../repl/frontend.ts";
import { Pipe } from "../repl/pipe.ts";
import { Terminal } from "../repl/terminal.ts";
import { splitParams } from "../setup.ts";
import { misuse } from "../usage.ts";

/** A `display` is a value to keep an eye on, so it is written only when it changes. */
function displayingWith(onPatchOutput: Say): Show {
  const shown = new WeakMap<Origin, string>();
  return (origin, message) => {
    if (!/^display\b/.test(origin.text)) return;
    const text = brief(message);
    if (text !== shown.get(origin)) onPatchOutput("print", `${origin.text}: ${text}`);
    shown.set(origin, text);
  };
}

export async function repl(args: readonly string[], flags: LiveFlags): Promise<number> {
  const { rest, params } = splitParams(args);
  if (rest.length > 1) misuse(`expected name=value after the patch, got ${rest[1]}`);
  const isTerminal = isatty(STDIN) && isatty(STDOUT) && process.env.TERM !== "dumb";
  const frontend: ReplFrontend = isTerminal ? new Terminal() : new Pipe();
  const guard: Guard = (work) => {
    const isFinished = frontend.guard(work);
    if (!isFinished) frontend.say("warning", "interrupted");
    return isFinished;
  };
  try {
    const { session, live, close } = await openLiveSession(rest[0], flags, {
      params,
      guard,
      isInteractive: isatty(STDIN),
      say: frontend.onPatchOutput,
    });
    const { patch } = live;
    const prompt = new Prompt(session, frontend);
    let status: number | undefined;
    const stop = (given: number) => (): void => {
      status ??= given;
      live.quit();
    };
    process.on("SIGTERM", stop(EXIT.terminated));
    process.on("SIGHUP", stop(isTerminal ? EXIT.success : EXIT.hungUp));
    if (!isTerminal) process.on("SIGINT", stop(EXIT.interrupted));
    live.journal.showListeners.add(displayingWith(frontend.onPatchOutput));
    session.timing.start();
    try {
      // The terminal is taken first, so that Ctrl-C can stop a patch that runs away as it starts.
      const reading = frontend.read(live, prompt);
      await Promise.race([reading, patch.run({ fast: flags.fast, guard: patch.guard })]);
    } finally {
      close();
      patch.close();
    }
    return status ?? (!isTerminal && patch.errors + prompt.failures > 0 ? EXIT.failure : EXIT.success);
  } finally {
    await frontend.close();
  }
}
