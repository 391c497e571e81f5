// Pixels to and from a server: through MIT-SHM where that works, and otherwise through the socket, in bands.
import { closeSync, readSync } from "node:fs";
import type { WindowImage } from "../exchange.ts";
import { fillSharedFile, openSharedFile } from "../shared-file.ts";
import type { Connection, Drawable } from "./connection.ts";
import { ALL_PLANES, type SharedMemory, Z_PIXMAP } from "./library.ts";

/** What one request can carry without BIG-REQUESTS. It holds two rows of the widest window. */
const BAND_BYTES = 4 * 0xffff - 24;

export interface Area {
  readonly y: number;
  readonly x: number;
  readonly rows: number;
  readonly columns: number;
}

interface Segment {
  readonly extension: SharedMemory;
  readonly id: number;
  readonly descriptor: number;
  readonly bytes: number;
}

export class Images {
  readonly #connection: Connection;
  readonly #drawable: Drawable;
  #segment: Segment | undefined;
  #mayShare: boolean;

  constructor(connection: Connection, drawable: Drawable) {
    this.#connection = connection;
    this.#drawable = drawable;
    this.#mayShare = connection.setup.isLocalSocket;
  }

  /** Whether the server takes a segment of shared memory. */
  async canShare(): Promise<boolean> {
    return (await this.#segmentFor(new Uint8Array(4))) !== undefined;
  }

  /** The server must have dealt with one frame before it is given the next. */
  async put({ rows, columns, pixels }: WindowImage, context: number, [y, x]: readonly number[]): Promise<void> {
    const { id, depth } = this.#drawable;
    const segment = await this.#segmentFor(pixels);
    if (segment) {
      fillSharedFile(segment.descriptor, pixels);
      const whole = { totalWidth: columns, totalHeight: rows, srcWidth: columns, srcHeight: rows, srcX: 0, srcY: 0 };
      const where = { dstX: x, dstY: y, shmseg: segment.id, offset: 0 };
      segment.extension.PutImage(id, context, { ...whole, ...where, depth, format: Z_PIXMAP });
      return;
    }
    const rowBytes = pixels.length / rows;
    const bandRows = Math.floor(BAND_BYTES / rowBytes);
    for (let top = 0; top < rows; top += bandRows) {
      const height = Math.min(bandRows, rows - top);
      const band = Buffer.from(pixels.buffer, pixels.byteOffset + top * rowBytes, height * rowBytes);
      this.#connection.client.PutImage(Z_PIXMAP, id, context, columns, height, x, y + top, 0, depth, band);
    }
  }

  async get({ y, x, rows, columns }: Area, target: Uint8Array): Promise<void> {
    const area = [this.#drawable.id, x, y, columns, rows, ALL_PLANES];
    const segment = await this.#segmentFor(target);
    if (segment) {
      await this.#connection.await((done) => segment.extension.GetImage(...area, Z_PIXMAP, segment.id, 0, done));
      readSync(segment.descriptor, target, 0, target.length, 0);
    } else (await this.#connection.ask("GetImage", Z_PIXMAP, ...area)).data.copy(target);
  }

  close(): void {
    if (this.#segment) closeSync(this.#segment.descriptor);
    this.#segment = undefined;
    this.#mayShare = false;
  }

  async #segmentFor(pixels: Uint8Array): Promise<Segment | undefined> {
    if (!this.#mayShare || (this.#segment && this.#segment.bytes >= pixels.length)) return this.#segment;
    const connection = this.#connection;
    try {
      const extension = await connection.await<SharedMemory>((done) => connection.client.require("shm", done));
      if (!(await connection.await<boolean>((done) => extension.usable(done))))
        throw new Error("MIT-SHM is not usable");
      const id = this.#segment?.id ?? connection.client.AllocID();
      if (this.#segment) extension.Detach(id);
      this.close();
      const descriptor = openSharedFile();
      this.#segment = { extension, id, descriptor, bytes: pixels.length };
      this.#mayShare = true;
      // Writing the whole file now shows a lack of room here, and not as a fault in the server.
      fillSharedFile(descriptor, pixels);
      await connection.await((done) => extension.AttachFd(id, descriptor, false, done));
    } catch {
      this.close();
    }
    return this.#segment;
  }
}
