// Reads the screen or a window. This runs in the device thread.
import { fail } from "../../../../runtime/errors.ts";
import { bytesPerRow, type PixelLayout } from "../look.ts";
import { allDrawn } from "../presenter.ts";
import type { Address } from "./address.ts";
import { Connection, type Drawable } from "./connection.ts";
import { type Area, Images } from "./images.ts";
import { VISUAL } from "./library.ts";

export interface Capture {
  readonly size: readonly number[];
  /** The part of the requested size that lies in the window and on the screen. */
  readonly area: Area;
  /** Valid until the next capture. */
  readonly pixels: Uint8Array;
  readonly layout: PixelLayout;
  /** Red, green and blue for each pixel value, where there is a colormap. */
  readonly palette?: readonly number[];
}

const VIEWABLE = 2;
/** BadMatch and BadAccess. */
const REFUSALS = [8, 10];

export class X11Capture {
  #connection!: Connection;
  #drawable!: Drawable;
  #images: Images | undefined;
  #memory = new SharedArrayBuffer(0);

  async open({ display, window = "root" }: Address): Promise<void> {
    const connection = new Connection(display);
    this.#connection = connection;
    await connection.open();
    this.#drawable = await connection.patiently(
      connection.drawable(window === "root" ? connection.screen.root : window),
    );
    this.#images = new Images(connection, this.#drawable);
  }

  async take(size: readonly number[] | undefined): Promise<Capture> {
    await allDrawn();
    return this.#connection.patiently(this.#take(size));
  }

  /** Takes no picture, since a server may refuse that and still show windows. */
  async describe(): Promise<{ readonly depth: number; readonly shm: boolean }> {
    const shm = await this.#connection.patiently(Promise.resolve(this.#images?.canShare() ?? false));
    return { depth: this.#drawable.depth, shm };
  }

  close(): void {
    this.#images?.close();
    this.#connection.close();
  }

  async #take(wanted: readonly number[] | undefined): Promise<Capture> {
    const connection = this.#connection;
    const { id, root, layout } = this.#drawable;
    const { mapState, colormap } = await connection.askOf("GetWindowAttributes", id);
    if (mapState !== VIEWABLE) fail("the window is not on the screen");
    const [own, screen, corner] = await Promise.all([
      connection.askOf("GetGeometry", id),
      connection.askOf("GetGeometry", root),
      connection.ask("TranslateCoordinates", id, root, 0, 0),
    ]);
    const size = wanted ?? [own.height, own.width];
    const y = Math.max(0, -corner.destY);
    const x = Math.max(0, -corner.destX);
    const rows = Math.min(size[0], own.height, screen.height - corner.destY) - y;
    const columns = Math.min(size[1], own.width, screen.width - corner.destX) - x;
    if (rows <= 0 || columns <= 0) fail("the window is not on the screen");
    const area = { y, x, rows, columns };
    const bytes = rows * bytesPerRow(columns, layout);
    if (this.#memory.byteLength < bytes) this.#memory = new SharedArrayBuffer(bytes);
    const pixels = new Uint8Array(this.#memory, 0, bytes);
    await this.#images?.get(area, pixels).catch((error) => {
      if (!REFUSALS.includes(error.error)) throw error;
      fail(`${connection.server} does not allow this capture; XWayland and ssh -X keep the screen from X11 programs`);
    });
    return { size, area, pixels, layout, palette: await this.#palette(colormap) };
  }

  async #palette(own: number): Promise<number[] | undefined> {
    const { id, root, visual } = this.#drawable;
    if (visual.class >= VISUAL.trueColour) return undefined;
    // The whole screen shows in the colours of whichever map is installed.
    const [colormap = own] = id === root ? await this.#connection.ask("ListInstalledColormaps", id) : [];
    const colours = await this.#connection.ask("QueryColors", colormap, [...Array(visual.map_ent).keys()]);
    return colours.flatMap(({ red, green, blue }) => [red >> 8, green >> 8, blue >> 8]);
  }
}
