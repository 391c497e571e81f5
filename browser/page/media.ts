// Does for the worker what only a page can do with sound and movies.
import type { SiteFile } from "../manifest.ts";
import type { DecodedSound, MediaRequest, MovieFrame } from "../messages.ts";
import { Audio, type Speaker } from "./audio.ts";
import { Movie } from "./movie.ts";

type Reply = (answer: DecodedSound | MovieFrame | string, transfer?: Transferable[]) => void;

export class MediaServer {
  readonly audio = new Audio();
  readonly #files: ReadonlyMap<string, SiteFile>;
  readonly #allowsMicrophone: () => boolean;
  /** What each of the worker's conversations has open. */
  readonly #open = new Map<number, { close(): void }>();

  constructor(files: ReadonlyMap<string, SiteFile>, allowsMicrophone: () => boolean) {
    this.#files = files;
    this.#allowsMicrophone = allowsMicrophone;
  }

  serve(id: number, request: MediaRequest, reply: Reply): void {
    this.#serve(id, request, reply).catch((error: Error) => reply(error.message));
  }

  closeAll(): void {
    for (const each of this.#open.values()) each.close();
    this.#open.clear();
  }

  async #serve(id: number, request: MediaRequest, reply: Reply): Promise<void> {
    const sourceOf = (path: string): SiteFile["source"] => (this.#files.get(path) as SiteFile).source;
    const opened = <T extends { close(): void }>(open: () => T): T => {
      if (!this.#open.has(id)) this.#open.set(id, open());
      return this.#open.get(id) as T;
    };
    switch (request.kind) {
      case "decode": {
        const sound = await this.audio.samplesOf(sourceOf(request.path));
        return reply(sound, [sound.interleaved.buffer]);
      }
      case "listen":
        if (!this.#allowsMicrophone()) return reply("you have not allowed it");
        return opened(() => this.audio.listen(reply)).started;
      case "play":
        return opened((): Speaker => this.audio.speaker()).follow(sourceOf(request.cue.path), request.cue);
      case "frame": {
        const frame = await opened(() => new Movie(sourceOf(request.path))).frameAt(request.seconds);
        return reply(frame, [frame.bitmap]);
      }
      case "close":
        this.#open.get(id)?.close();
        this.#open.delete(id);
    }
  }
}
