// A Windows console reads plain writes in a legacy code page. Node's tty stream writes Unicode and escapes to it.
import type { WriteStream } from "node:tty";
import { require } from "../../native/require.ts";

const idle = new Map<number, WriteStream>();

/** Gives false, and writes nothing, unless the descriptor is a console. */
export function writeToConsole(descriptor: number, bytes: Uint8Array): boolean {
  const tty: typeof import("node:tty") = require("node:tty");
  if (!tty.isatty(descriptor)) return false;
  const stream = idle.get(descriptor) ?? new tty.WriteStream(descriptor).on("error", () => {});
  // A stream that Ctrl-C has broken into never writes again, so only one that finished is kept.
  idle.delete(descriptor);
  stream.write(bytes);
  idle.set(descriptor, stream);
  return true;
}
