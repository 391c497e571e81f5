// Where FFmpeg writes a movie, so that a regular file appears whole or not at all.
import { zlib } from "../../native/require.ts";
import type { FileTarget } from "../io/format.ts";
import { openInput } from "../io/input.ts";
import { isStandardOutput, isStream, openOutput } from "../io/output.ts";
import { fileUrl } from "./ffmpeg.ts";
import { eachPiece, Spool } from "./spool.ts";

export interface MovieDestination {
  readonly url: string;
  readonly canSeek: boolean;
  /** The file that the URL names, if it is a regular one. */
  readonly path?: string;
  commit(): void;
  discard(): void;
}

export const STANDARD_OUTPUT_URL = "pipe:1";

export function openDestination({ path, compresses }: FileTarget): MovieDestination {
  if (isStream(path) && !compresses)
    return {
      url: isStandardOutput(path) ? STANDARD_OUTPUT_URL : fileUrl(path),
      canSeek: false,
      commit() {},
      discard() {},
    };
  const output = openOutput(path);
  if (output.temporary && !compresses)
    return {
      url: fileUrl(output.temporary),
      path: output.temporary,
      canSeek: true,
      commit: output.commit,
      discard: output.discard,
    };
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
  return { url: fileUrl(spool.path), path: spool.path, canSeek: true, commit, discard };
}
