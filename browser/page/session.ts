// The page's end of the worker. It carries the view's channels, and starts a new worker in place of one that is stuck.
import type { ChannelListener, Transport } from "../../live/page/transport.ts";
import type { Channel, RunawayNotice } from "../../live/view/protocol.ts";
import { MANIFEST_FILE, type Manifest, type SiteFile } from "../manifest.ts";
import type { ToPage, ToWorker } from "../messages.ts";
import { MediaServer } from "./media.ts";

const PING_INTERVAL_MS = 250;
/** A worker that leaves this many pings in a row unanswered is stuck. */
const MAX_UNANSWERED = 4;

export interface SessionListener {
  /** Whether the patch may turn on the camera or the microphone. */
  allows(device: "camera" | "microphone"): boolean;
  onSaved?(name: string, bytes: Uint8Array<ArrayBuffer>): void;
  onFailure(problem: string): void;
  /** The user has asked to break into a runaway. */
  onInterrupt?(): void;
}

export const loadManifest = async (): Promise<Manifest> => (await fetch(MANIFEST_FILE)).json();

export class WorkerSession {
  readonly files: Map<string, SiteFile>;
  readonly media: MediaServer;
  readonly #manifest: Manifest;
  readonly #listener: SessionListener;
  readonly #channels = new Map<Channel, ChannelListener>();
  #worker: Worker | undefined;
  /** Not counted until the worker has loaded. */
  #unanswered: number | undefined;
  #onRunning: (() => void) | undefined;

  constructor(manifest: Manifest, listener: SessionListener) {
    this.#manifest = manifest;
    this.#listener = listener;
    this.files = new Map(manifest.files.map((file) => [file.path, file]));
    this.media = new MediaServer(this.files, () => listener.allows("microphone"));
    setInterval(() => this.#ping(), PING_INTERVAL_MS);
  }

  readonly transport: Transport = (channel, listener) => {
    this.#channels.set(channel, listener);
    if (channel === "runaways") return () => this.#listener.onInterrupt?.();
    queueMicrotask(() => this.#connect(channel));
    return (data) => this.#post({ kind: "channel", channel, data });
  };

  /** Runs a patch, or none, in a new worker. It resolves when the page has had the session's first update. */
  start(main: string | undefined): Promise<void> {
    const wasRunning = this.#worker !== undefined;
    this.#worker?.terminate();
    this.media.closeAll();
    this.#setUnanswered(undefined);
    const worker = new Worker("worker.js");
    worker.onmessage = ({ data }: MessageEvent<ToPage>) => worker === this.#worker && this.#take(data);
    worker.onerror = ({ message }) => this.#listener.onFailure(message ?? "the worker does not load");
    this.#worker = worker;
    const params = main === undefined ? {} : this.#manifest.params;
    this.#post({ kind: "start", manifest: { ...this.#manifest, main, params, files: [...this.files.values()] } });
    if (wasRunning) for (const channel of this.#channels.keys()) this.#connect(channel);
    return new Promise((resolve) => {
      this.#onRunning = resolve;
    });
  }

  addFile(file: SiteFile): void {
    this.files.set(file.path, file);
    this.#post({ kind: "file", file });
  }

  #connect(channel: Channel): void {
    if (channel === "runaways") return;
    this.#post({ kind: "connect", channel });
    this.#channels.get(channel)?.onOpen?.();
  }

  #post(message: ToWorker, transfer: Transferable[] = []): void {
    this.#worker?.postMessage(message, transfer);
  }

  #take(message: ToPage): void {
    if (message.kind === "pong") this.#setUnanswered(0);
    else if (message.kind === "saved") this.#listener.onSaved?.(message.name, message.bytes);
    else if (message.kind === "failed") this.#listener.onFailure(message.problem);
    else if (message.kind === "media") {
      const { id, request } = message;
      this.media.serve(id, request, (answer, transfer) => this.#post({ kind: "answer", id, answer }, transfer));
    } else if (message.channel === "camera" && message.data !== "null" && !this.#listener.allows("camera"))
      this.#post({ kind: "channel", channel: "camera", data: "you have not allowed it" });
    else {
      this.#channels.get(message.channel)?.onMessage(message.data);
      if (message.channel === "socket") this.#onRunning?.();
    }
  }

  #ping(): void {
    this.#post({ kind: "ping" });
    if (this.#unanswered !== undefined) this.#setUnanswered(this.#unanswered + 1);
  }

  #setUnanswered(count: number | undefined): void {
    const [wasStuck, isStuck] = [this.#unanswered, count].map((each) => (each ?? 0) > MAX_UNANSWERED);
    this.#unanswered = count;
    if (isStuck !== wasStuck)
      this.#channels.get("runaways")?.onMessage(JSON.stringify({ isStuck } satisfies RunawayNotice));
  }
}
