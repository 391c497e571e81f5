// Whether a movie that has been read to its end was whole. FFmpeg's status does not tell, in every container and version.
import { statSync } from "node:fs";
import { startsWith } from "../io/format.ts";
import { bytesAt } from "./crop.ts";
import { CUT_SHORT, causeIn } from "./ffmpeg.ts";
import type { Facts } from "./probe.ts";
import type { Ending } from "./subprocess.ts";

/** A transport stream's packets, bare, with a timecode or with a checksum. */
const PACKET_BYTES = [188, 192, 204];
/** A recorder that cannot go back leaves one of these for the length of an AVI. */
const UNKNOWN_LENGTHS = [0, 0xffffffff];
/** What a decoder says of a recording that starts between key frames, and FFmpeg of the times that it is given. */
const HARMLESS =
  /non-existing [SP]PS|decode_slice_header error|no frame!|Invalid frame dimensions|PPS id out of range|monoton|Last message repeated/i;

/** An AVI is one RIFF chunk for each gigabyte. */
function isRiffCut(path: string, size: number): boolean {
  for (let at = 0; at + 8 <= size; ) {
    const head = bytesAt(path, at, 8);
    const length = head.readUInt32LE(4);
    if (!startsWith(head, "RIFF") || UNKNOWN_LENGTHS.includes(length)) return false;
    if (at + 8 + length > size) return true;
    at += 8 + length + (length % 2);
  }
  return false;
}

/** Whether the container's own framing shows that its end is missing. */
function isCut(path: string, { demuxer }: Facts): boolean {
  const { size } = statSync(path);
  if (demuxer === "avi") return isRiffCut(path, size);
  if (demuxer !== "mpegts") return false;
  // A recording may start in the middle of a packet, so its last one is looked for from the end.
  const tail = bytesAt(path, Math.max(0, size - 1024), 1024);
  const endsWhole = (length: number): boolean =>
    [1, 2].every((count) => tail[tail.length - count * length + (length === 192 ? 4 : 0)] === 0x47);
  return !PACKET_BYTES.some(endsWhole);
}

/** What is wrong, if anything. The log must have the level of each line, and warnings. */
export function damageIn(
  { isSuccess, log }: Ending,
  strayBytes: number,
  path: string,
  facts: Facts,
): string | undefined {
  const lines = log.split("\n");
  const faults = lines.filter((line) => /\[(error|fatal|panic)\]|corrupt|was ended by/i.test(line));
  const serious = faults.filter((line) => !HARMLESS.test(line));
  if (isSuccess && strayBytes === 0 && serious.length === 0) return isCut(path, facts) ? CUT_SHORT : undefined;
  const told = (serious.length > 0 ? serious : faults).join("\n").replace(/\[(warning|error|fatal|panic)\] /g, "");
  const cause = causeIn({ isSuccess, log: told });
  return cause === CUT_SHORT || isCut(path, facts) ? CUT_SHORT : `it is damaged or cut short: ${cause}`;
}
