// A connection to an X server, with its requests as promises that fail when it is lost.
import { getSystemErrorMap } from "node:util";
import { causeOf, errorCode, fail, PatchError } from "../../../../runtime/errors.ts";
import { within } from "../../../io/thread/timeout.ts";
import type { PixelLayout } from "../look.ts";
import { type Callback, type Client, type Replies, type Screen, type Setup, type Visual, x11 } from "./library.ts";

export const TIMEOUT_SECONDS = 10;

/** A window that exists, and how its pixels are laid out. */
export interface Drawable {
  readonly id: number;
  readonly root: number;
  readonly depth: number;
  readonly visual: Visual;
  readonly layout: PixelLayout;
}

/** A server that wants a cookie says so and hangs up, and either may be noticed first. The package gives no code. */
const isUnauthorized = (error: unknown): boolean =>
  errorCode(error) === "EPIPE" || /Authorization required|MIT-MAGIC-COOKIE|No protocol specified/.test(causeOf(error));

/** The package words a failure of a local socket by its number alone. */
function reasonOf(error: unknown): string {
  const cookies = process.env.XAUTHORITY || "~/.Xauthority";
  if (isUnauthorized(error))
    return `it wants a cookie that is not in ${cookies}; set XAUTHORITY to the file of the user who owns the display`;
  const number = error instanceof Error && /\(uv (-\d+)\)/.exec(error.message)?.[1];
  const cause = causeOf(error instanceof AggregateError ? error.errors[0] : error);
  return getSystemErrorMap().get(Number(number))?.[1] ?? cause.trim();
}

export class Connection {
  client!: Client;
  setup!: Setup;
  screen!: Screen;
  onLoss: (problem: string) => void = () => {};
  /** For a request that had no callback. */
  onRefusal: (error: Error & { error: number }) => void = () => {};
  readonly #name: string;
  readonly #waiting = new Set<(error: unknown) => void>();
  #loss: PatchError | undefined;

  constructor(name: string) {
    this.#name = name;
  }

  get server(): string {
    return `the X server at ${this.#name.replace(/^tcp\//, "")}`;
  }

  async open(): Promise<void> {
    // The package would print its own account of a refusal, later, from this thread.
    console.warn = () => {};
    // Xlib takes the host `unix` for the local socket, and the package would look it up.
    const display = this.#name.replace(/^unix:/, "unix/:");
    const options = { display, disableBigRequests: true, tcpNoDelay: true };
    const connecting = this.await<Setup>((done) => {
      this.client = x11().createClient(options, done);
      this.client.on("error", (error) => {
        if (!this.setup) done(error, this.setup);
        else if ("majorOpcode" in error) this.onRefusal(error);
        else this.#lose();
      });
    });
    this.setup = await this.patiently(
      connecting.catch((error) => fail(`cannot reach ${this.server}: ${reasonOf(error)}`)),
    );
    // The package shares one table of atoms among all its clients, though each server numbers them its own way.
    this.client.atoms = {};
    this.client.stream?.on("close", () => this.#lose());
    this.screen = this.setup.screen[Number(this.client.screenNum)] ?? fail(`${this.server} has no such screen`);
  }

  close(): void {
    this.client?.stream?.destroy();
  }

  patiently<T>(promise: Promise<T>): Promise<T> {
    return within(TIMEOUT_SECONDS, this.server, promise);
  }

  await<T>(request: (done: Callback<T>) => void): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.#loss) throw this.#loss;
      this.#waiting.add(reject);
      request((error, result) => {
        this.#waiting.delete(reject);
        if (error) reject(error);
        else resolve(result);
        return true;
      });
    });
  }

  ask<Name extends keyof Replies>(name: Name, ...args: unknown[]): Promise<Replies[Name]> {
    return this.await((done) => this.client[name](...args, done));
  }

  /** Is done when the server has dealt with every request so far. */
  async sync(): Promise<void> {
    await this.ask("GetInputFocus");
  }

  /** Asks about a window, which may have gone or never been. */
  askOf<Name extends "GetGeometry" | "GetWindowAttributes">(name: Name, id: number): Promise<Replies[Name]> {
    return this.ask(name, id).catch(() =>
      fail(this.#loss?.message ?? `there is no window 0x${id.toString(16)} on ${this.server}`),
    );
  }

  async drawable(id: number): Promise<Drawable> {
    const { depth, windowid: root } = await this.askOf("GetGeometry", id);
    const attributes = await this.askOf("GetWindowAttributes", id);
    const visual = this.setup.screen.find((screen) => screen.root === root)?.depths[depth]?.[attributes.visual];
    const { bits_per_pixel: bits = 0, scanline_pad: pad } = this.setup.format[depth] ?? {};
    if (!visual || bits < 8) fail(`expected a window of depth 8 or more, got one of depth ${depth}`);
    const masks = [visual.red_mask, visual.green_mask, visual.blue_mask];
    const layout = {
      bytesPerPixel: bits / 8,
      rowAlignment: pad / 8,
      isBigEndian: this.setup.image_byte_order === 1,
      masks,
    };
    return { id, root, depth, visual, layout };
  }

  #lose(): void {
    if (this.#loss) return;
    this.#loss = new PatchError(`the connection to ${this.server} is lost`);
    for (const reject of this.#waiting) reject(this.#loss);
    this.onLoss(this.#loss.message);
  }
}
