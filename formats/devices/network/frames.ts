// Frames over TCP. Nothing here blocks, and neither a fast sender nor a slow receiver can fill the memory.

import type { Socket } from "node:net";
import {
  type Atom,
  abridged,
  attempt,
  causeOf,
  errorCode,
  fail,
  type Grid,
  showAtoms,
} from "../../../runtime/index.ts";
import type { Owner, Reader, Writer } from "../../io/format.ts";
import { endpointOf, showEndpoint } from "./endpoint.ts";
import { dial, hangUp, listen } from "./tcp.ts";

/** Beyond this much unsent data, frames are dropped. */
const MAX_QUEUED_BYTES = 64 * 2 ** 20;
const MAX_HEADER = 1032;

/** One end of a connection: it dials once, or it listens and serves one peer after another. */
class Link {
  readonly name: string;
  socket: Socket | undefined;
  /** Whether no more peers can come. */
  isOver = false;
  readonly #stopListening: (() => void) | undefined;
  readonly #waiting: Socket[] = [];
  readonly #owner: Owner;
  readonly #release: () => void;
  readonly #onPeer: (socket: Socket) => void;

  constructor(args: readonly Atom[], owner: Owner, onPeer: (socket: Socket) => void) {
    const [kind, ...rest] = args;
    const [port, address] = kind === "tcp" ? [rest[1], rest[0]] : rest;
    const isWellFormed = (kind === "tcp" || kind === "tcpserver") && rest.length <= 2 && typeof port === "number";
    if (!isWellFormed)
      fail(
        `expected file NAME, tcp HOST PORT or tcpserver PORT [ADDRESS], got ${abridged(showAtoms(args)) || "nothing"}`,
      );
    const endpoint = endpointOf(address, port);
    const onFailure = (error: Error): void => {
      this.close();
      owner.react(() => fail(error.message, errorCode(error.cause) === "EADDRINUSE" ? "BUSY" : undefined));
    };
    const take = (peer: Socket): void => void (this.socket ? this.#waiting.push(peer) : this.#adopt(peer));
    this.name = showEndpoint(endpoint);
    this.#owner = owner;
    this.#onPeer = onPeer;
    this.isOver = kind === "tcp";
    if (this.isOver) this.#adopt(dial({ to: endpoint }, { onPeer: () => this.#watch(), onFailure }));
    else this.#stopListening = listen(endpoint, { onPeer: take, onFailure });
    this.#release = owner.hold();
  }

  /** A listener goes on to its next peer, but for the end that dialled, a broken connection is an error. */
  #watch(): void {
    this.socket?.on("error", (error) => {
      const problem = `the connection to ${this.name} failed: ${causeOf(error)}`;
      if (this.#stopListening) this.#owner.warn(problem);
      else this.#owner.react(() => fail(problem));
    });
  }

  #adopt(socket: Socket): void {
    this.socket = socket;
    if (!socket.connecting) this.#watch();
    this.#onPeer(socket);
    socket.on("close", () => {
      this.socket = undefined;
      const next = this.#waiting.splice(0).filter((peer) => !peer.destroyed);
      this.#waiting.push(...next.slice(1));
      if (this.isOver) this.#release();
      else if (next.length > 0) this.#adopt(next[0]);
    });
    socket.resume();
  }

  /** The run goes on until what is queued has been sent. */
  close(): void {
    this.isOver = true;
    this.#stopListening?.();
    for (const peer of this.#waiting.splice(0)) peer.destroy();
    const { socket } = this;
    if (!socket) this.#release();
    else if (socket.writableLength > 0) hangUp(socket);
    else socket.destroy();
  }
}

export interface Framing {
  /** How many bytes the frame at the start of `head` takes, or at least how many it takes to tell. */
  length(head: Buffer): number;
  decode(bytes: Buffer): Grid;
}

export function socketReader(args: readonly Atom[], owner: Owner, framing: Framing): Reader {
  let pieces: Buffer[] = [];
  let buffered = 0;
  /** Grids that have come, and nothing where a peer left. */
  const arrived: (Grid | undefined)[] = [];
  let requests = 0;
  let answer = (): void => {};
  let position = 0;
  let isServing = false;

  const isReady = (): boolean => arrived.length > 0 || (link.isOver && !link.socket);
  // A loop, since an answer often asks for the next grid.
  const serve = (): void => {
    if (isServing) return;
    isServing = true;
    try {
      for (; requests > 0 && isReady(); owner.react(answer)) requests--;
    } finally {
      isServing = false;
    }
    if (arrived.length > 1) link.socket?.pause();
    else link.socket?.resume();
  };
  const takeFrames = (): void => {
    for (;;) {
      const length = framing.length(Buffer.concat(pieces, Math.min(buffered, MAX_HEADER)));
      if (length > buffered) return;
      const all = pieces.length === 1 ? pieces[0] : Buffer.concat(pieces);
      pieces = [all.subarray(length)];
      buffered = buffered - length;
      arrived.push(framing.decode(all.subarray(0, length)));
    }
  };
  const link: Link = new Link(args, owner, (socket) => {
    socket.on("data", (piece) => {
      pieces.push(piece);
      buffered += piece.length;
      try {
        attempt(`cannot read from ${link.name}`, takeFrames);
      } catch (error) {
        pieces = [];
        buffered = 0;
        socket.destroy();
        owner.react(() => fail(causeOf(error)));
      }
      serve();
    });
    socket.on("close", () => {
      if (buffered > 0 && isOpen)
        owner.react(() => fail(`cannot read from ${link.name}: the connection closed in the middle of a grid`));
      pieces = [];
      buffered = 0;
      if (arrived.length === 0 || arrived.at(-1)) arrived.push(undefined);
      serve();
    });
  });
  let isOpen = true;

  return {
    get position() {
      return position;
    },
    // A listener starts again with its next peer.
    get canRewind() {
      return !link.isOver;
    },
    whenReady(read) {
      answer = read;
      requests++;
      serve();
    },
    read() {
      const grid = arrived.shift();
      if (grid) position++;
      return grid;
    },
    seek(frame) {
      position = frame === 0 ? 0 : fail(`cannot seek in ${link.name}, which is a socket`);
    },
    close() {
      isOpen = false;
      requests = 0;
      link.close();
    },
  };
}

export function socketWriter(args: readonly Atom[], owner: Owner, encode: (grid: Grid) => Buffer): Writer {
  /** What was written before there was a peer. */
  const early: Buffer[] = [];
  let earlyBytes = 0;
  const link = new Link(args, owner, (socket) => {
    for (const frame of early.splice(0)) socket.write(frame);
    earlyBytes = 0;
  });
  return {
    write(grid) {
      const { socket, isOver, name } = link;
      if (isOver && !socket?.writable) fail(`cannot write to ${name}: the connection is closed`);
      if ((socket?.writableLength ?? 0) + earlyBytes > MAX_QUEUED_BYTES)
        return owner.warn(`the peer at ${name} is too slow, so grids are being dropped`);
      const frame = encode(grid);
      if (socket?.writable) socket.write(frame);
      else earlyBytes += early[early.push(frame) - 1].length;
    },
    close: () => link.close(),
  };
}
