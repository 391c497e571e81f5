import { isatty } from "node:tty";
import { STDIN, STDOUT } from "../../formats/files/descriptors.ts";
import { brief } from "../../objects/io/printing.ts";
import type { Guard } from "../../runtime/patch/editable.ts";
import type { Origin } from "../../runtime/patch/problems.ts";
import { EXIT } from "../console.ts";
import { splitParams } from "../setup.ts";
import { misuse } from "../usage.ts";
import type { Say, Show } from "./journal.ts";
import { Pipe } from "./pipe.ts";
import { Prompt } from "./prompt.ts";
import type { Seat } from "./seat.ts";
import { type LiveFlags, setStage } from "./stage.ts";
import { Terminal } from "./terminal.ts";

/** A `display` is a value to keep an eye on, so it is written only when it changes. */
function displayingWith(hear: Say): Show {
  const shown = new WeakMap<Origin, string>();
  return (origin, message) => {
    if (!/^display\b/.test(origin.text)) return;
    const text = brief(message);
    if (text !== shown.get(origin)) hear("print", `${origin.text}: ${text}`);
    shown.set(origin, text);
  };
}

export async function repl(args: readonly string[], flags: LiveFlags): Promise<number> {
  const { rest, params } = splitParams(args);
  if (rest.length > 1) misuse(`expected name=value after the patch, got ${rest[1]}`);
  const isTerminal = isatty(STDIN) && isatty(STDOUT) && process.env.TERM !== "dumb";
  const seat: Seat = isTerminal ? new Terminal() : new Pipe();
  const guard: Guard = (work) => {
    const isFinished = seat.guard(work);
    if (!isFinished) seat.say("warning", "interrupted");
    return isFinished;
  };
  try {
    const { live, timing, close } = await setStage(rest[0], flags, { params, guard, hear: seat.hear });
    const { patch } = live;
    const prompt = new Prompt(live, timing, seat);
    let status: number | undefined;
    const stop = (given: number) => (): void => {
      status ??= given;
      live.quit();
    };
    process.on("SIGTERM", stop(EXIT.terminated));
    if (isTerminal) process.on("SIGHUP", stop(EXIT.success));
    else process.on("SIGINT", stop(EXIT.interrupted));
    live.journal.onlookers.add(displayingWith(seat.hear));
    timing.start();
    try {
      // The terminal is taken first, so that Ctrl-C can stop a patch that runs away as it starts.
      const reading = seat.read(live, prompt);
      await Promise.race([reading, patch.run({ fast: flags.fast, guard: patch.guard })]);
    } finally {
      close();
      patch.close();
    }
    return status ?? (!isTerminal && patch.errors + prompt.failures > 0 ? EXIT.failure : EXIT.success);
  } finally {
    await seat.close();
  }
}
