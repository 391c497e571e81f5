// Where FFmpeg writes a movie, so that a regular file appears whole or not at all.
import { zlib } from "../../native/require.ts";
import type { FileTarget } from "../io/format.ts";
import { openInput } from "../io/input.ts";
import { isStandardOutput, isStream, type Output, openOutput } from "../io/output.ts";
import { fileUrl } from "./ffmpeg.ts";
import { eachPiece, Spool } from "./spool.ts";

export interface MovieDestination extends Pick<Output, "commit" | "discard" | "abandon"> {
  readonly url: string;
  /** A part must be playable at every moment, and a pipe cannot seek. Either gets its index in pieces. */
  readonly kind: "file" | "part" | "pipe";
  /** The file that the URL names, if it is a regular one. */
  readonly path?: string;
}

export const STANDARD_OUTPUT_URL = "pipe:1";

export function openDestination({ path, compresses }: FileTarget, isRecording: boolean): MovieDestination {
  if (isStream(path) && !compresses) {
    const url = isStandardOutput(path) ? STANDARD_OUTPUT_URL : fileUrl(path);
    return { url, kind: "pipe", commit() {}, discard() {}, abandon: () => "" };
  }
  const output = openOutput(path, { isRecording: isRecording && !compresses });
  if (output.temporary && !compresses)
    return { ...output, url: fileUrl(output.temporary), path: output.temporary, kind: isRecording ? "part" : "file" };
  const spool = new Spool();
  const discard = (): void => {
    spool.remove();
    output.discard();
  };
  const commit = (): void => {
    eachPiece(openInput(spool.path).bytes, (piece) => output.write([zlib().gzipSync(piece)]));
    spool.remove();
    output.commit();
  };
  return { url: fileUrl(spool.path), path: spool.path, kind: "file", commit, discard, abandon: () => "" };
}
