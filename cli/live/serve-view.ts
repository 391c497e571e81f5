// The live view, behind its server.
// The language service takes its timers and its text encoding from this.
import "vscode-languageserver/node";
import { View } from "../../live/view/view.ts";
import type { Guard } from "../../runtime/editing/editable.ts";
import { complain } from "../console.ts";
import { listen } from "../server/server.ts";

/** A guard that ends the run at an interrupt must ask `isCascadeOnly` first. */
export type CommandGuard = (work: () => void, isCascadeOnly?: () => boolean) => boolean;

export interface ServedView {
  readonly view: View;
  /** The command's guard, made such that a page can break into a runaway. */
  readonly guard: Guard;
  /** Prints the addresses. */
  announce(): void;
  close(): void;
}

export async function serveView(port: number | undefined, guard: CommandGuard): Promise<ServedView> {
  const server = await listen(port ?? 0, (socket, channel) => view.connect(socket, channel));
  const { address, stagePath, breaker } = server;
  const view = new View(stagePath);
  return {
    view,
    guard(work) {
      const isFinished = guard(
        () => breaker.run(work),
        () => breaker.hasInterrupted,
      );
      if (breaker.hasInterrupted) view.noteInterrupt();
      breaker.reset();
      return isFinished;
    },
    announce() {
      complain(`The live view is at ${address}`);
      complain(`The picture alone, for a projector, is at ${new URL(stagePath, address)}`);
    },
    close() {
      view.close();
      server.close();
    },
  };
}
