// The browser's camera as a reader. Of the pages that are open, the one that has been so longest films.

import { parseSize } from "../../formats/devices/camera/size.ts";
import type { Owner, Reader } from "../../formats/io/format.ts";
import { fail, Grid, slice } from "../../runtime/index.ts";
import type { CameraRequest } from "./protocol.ts";
import type { Socket } from "./socket.ts";

const FRAME_INTERVAL_MS = 1000 / 30;
const DEFAULT_SIZE = [480, 640];
/** A frame must fit in one message. */
const MAX_PIXELS = 3840 * 2160;

interface Viewer {
  readonly owner: Owner;
  /** Answers the bang that came before the first frame. */
  waiting?: () => void;
}

/** All the boxes that read it share one camera, and so one size. */
export class CameraRelay {
  readonly #sockets: Socket[] = [];
  readonly #viewers = new Set<Viewer>();
  #device = 0;
  #size: readonly number[] = DEFAULT_SIZE;
  #latest: Grid | undefined;
  /** The request that a page has yet to answer. */
  #asked: (NonNullable<CameraRequest> & { readonly time: number }) | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;

  connect(socket: Socket): void {
    this.#sockets.push(socket);
    socket.onMessage = (data) => {
      if (socket === this.#sockets[0]) this.#take(socket, data);
    };
    socket.onClose.add(() => {
      if (socket === this.#sockets[0]) this.#asked = undefined;
      this.#sockets.splice(this.#sockets.indexOf(socket), 1);
      this.#ask();
    });
    this.#ask();
  }

  readonly open = (device: number, owner: Owner): Reader => {
    const viewer: Viewer = { owner };
    let position = 0;
    this.#device = device;
    this.#viewers.add(viewer);
    this.#ask();
    const tellSize = (): void => owner.emit({ selector: "size", atoms: this.#size });
    return {
      get position() {
        return position;
      },
      canRewind: false,
      whenReady: (read) => {
        if (this.#latest) read();
        else viewer.waiting = read;
      },
      read: () => {
        position++;
        return this.#latest;
      },
      seek: () => fail("cannot seek in the browser's camera"),
      close: () => {
        this.#viewers.delete(viewer);
        if (this.#viewers.size === 0) this.#turnOff();
      },
      messages: {
        size: (atoms) => {
          const size = parseSize(atoms);
          if (size[0] * size[1] > MAX_PIXELS) fail("the browser's camera gives at most 2160 by 3840 pixels");
          if (String(size) !== String(this.#size)) this.#latest = undefined;
          this.#size = size;
          tellSize();
        },
        get: tellSize,
      },
    };
  };

  #ask(): void {
    clearTimeout(this.#timer);
    if (this.#asked || this.#viewers.size === 0 || this.#sockets.length === 0) return;
    const request = { device: this.#device, rows: this.#size[0], columns: this.#size[1] };
    this.#asked = { ...request, time: performance.now() };
    this.#sockets[0].send(JSON.stringify(request satisfies CameraRequest));
  }

  #take(socket: Socket, data: string | Uint8Array): void {
    if (!this.#asked) return;
    const { rows, columns, time } = this.#asked;
    this.#asked = undefined;
    if (typeof data === "string") {
      for (const { owner } of this.#viewers) owner.react(() => fail(`cannot open the browser's camera: ${data}`));
      return;
    }
    if (data.length !== 4 * rows * columns) {
      socket.refuse();
      return;
    }
    this.#timer = setTimeout(() => this.#ask(), time + FRAME_INTERVAL_MS - performance.now());
    if (this.#viewers.size === 0 || rows !== this.#size[0] || columns !== this.#size[1]) return;
    this.#latest = slice(Grid.from([rows, columns, 4], data, "int32"), 2, 0, 3);
    for (const viewer of [...this.#viewers]) {
      const { waiting } = viewer;
      viewer.waiting = undefined;
      if (waiting) viewer.owner.react(waiting);
    }
  }

  #turnOff(): void {
    clearTimeout(this.#timer);
    this.#latest = undefined;
    this.#size = DEFAULT_SIZE;
    this.#sockets.at(0)?.send(JSON.stringify(null satisfies CameraRequest));
  }
}
