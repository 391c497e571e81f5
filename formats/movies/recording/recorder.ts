// `.record` as the prompt and the page know it. The host hands one in, since only it can encode.

export interface Recorder {
  /** The file or address that is being recorded to, with any stream key hidden. Nothing once it has stopped or failed. */
  readonly target: string | undefined;
  /**
   * Starts to record what the windows show, and leaves them open. It throws if the target cannot be written, or if a
   * recording is under way. The target may hold a stream key, so a message shows `this.target` in its place.
   */
  start(target: string): void;
  /** Finishes the recording, and gives a sentence that says where it is. It throws if none is under way. */
  stop(): string;
}

/** A target as a message or a history may show it. A stream's key can be anywhere after its host. */
export function withoutKey(target: string): string {
  const [, scheme, host, rest] = /^([a-z][a-z\d+]+:\/\/)(?:[^/?#]*@)?([^/?#]*)(.*)$/is.exec(target) ?? [];
  return scheme ? `${scheme}${host}${rest.length > 1 ? "/…" : ""}` : target;
}
