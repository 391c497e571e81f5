// An SDL window, as the device thread sees it. The window itself is in a process of its own, because Xlib ends
// the process that loses its server, and macOS serves windows only from a main thread.
import { type ChildProcess, fork } from "node:child_process";
import { closeSync } from "node:fs";
import { join } from "node:path";
import { PACKAGE_ROOT } from "../../../../native/package-root.ts";
import { PatchError } from "../../../../runtime/errors.ts";
import { within } from "../../../io/thread/timeout.ts";
import type { WindowImage } from "../exchange.ts";
import type { Look, PixelLayout } from "../look.ts";
import { Presenter } from "../presenter.ts";
import { fillSharedFile, openSharedFile } from "../shared-file.ts";
import type { Report, Request } from "./process.ts";

const TIMEOUT_SECONDS = 20;
const LAYOUT: PixelLayout = { bytesPerPixel: 4, rowAlignment: 4, isBigEndian: false, masks: [0xff0000, 0xff00, 0xff] };

export class SdlWindow extends Presenter {
  #child: ChildProcess | undefined;
  #ended: Promise<void> | undefined;
  #file: number | undefined;
  #awaited: { resolve(): void; reject(error: Error): void } | undefined;

  async open(drivers: readonly string[]): Promise<PixelLayout> {
    this.#file = openSharedFile();
    const child = fork(join(PACKAGE_ROOT, "dist/sdl-process.cjs"), drivers, {
      execArgv: [],
      stdio: [this.#file, "ignore", "ignore", "ipc"],
      detached: true,
    });
    this.#child = child;
    const giveUp = (loss: string): void => {
      this.#awaited?.reject(new PatchError(loss));
      this.lose(loss);
    };
    child.on("message", (report: Report) => {
      if (report === "done") this.#awaited?.resolve();
      else if ("loss" in report) giveUp(report.loss);
      else this.emit(report);
    });
    child.on("error", () => {});
    this.#ended = new Promise((resolve) => child.on("exit", () => resolve()));
    this.#ended.then(() => giveUp("SDL has lost its display"));
    await within(TIMEOUT_SECONDS, "SDL", this.#done());
    return LAYOUT;
  }

  protected present(changes: Partial<Look>, frame: WindowImage | undefined): Promise<void> {
    if (frame && this.#file !== undefined) fillSharedFile(this.#file, frame.pixels);
    this.#child?.send({ changes, frame: frame && [frame.rows, frame.columns] } satisfies Request);
    return this.#done();
  }

  protected async release(): Promise<void> {
    if (this.#file !== undefined) closeSync(this.#file);
    this.#file = undefined;
    if (this.#child?.connected) this.#child.disconnect();
    // The process ends by itself, unless its display is stuck.
    await within(1, "SDL", Promise.resolve(this.#ended)).catch(() => this.#child?.kill("SIGKILL"));
    await this.#ended;
  }

  #done(): Promise<void> {
    return new Promise((resolve, reject) => {
      this.#awaited = { resolve, reject };
    });
  }
}
