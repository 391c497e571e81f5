// A whole file in memory.
import { NIL_UUID } from "../checks.ts";
import type { Grain } from "../kinds.ts";
import type { GsfHead, GsfSegment } from "./head.ts";
import { type GsfEntry, type GsfFile, GsfReader, type GsfSource } from "./reader.ts";

/** What a head says of a segment. The format lets a grain name one that no head declares. */
export function segmentOf({ localId, head }: GsfEntry): GsfSegment {
  const declared = head.segments.find((segment) => segment.localId === localId);
  return declared ?? { localId, id: NIL_UUID, count: -1, tags: [], flow: null };
}

function fileOf(head: GsfHead, entries: readonly GsfEntry[]): GsfFile {
  const withGrains = (segment: GsfSegment) => ({ ...segment, grains: [] as Grain[] });
  const segments = new Map(head.segments.map((segment) => [segment.localId, withGrains(segment)]));
  const grains = entries.map((entry) => {
    if (!segments.has(entry.localId)) segments.set(entry.localId, withGrains(segmentOf(entry)));
    segments.get(entry.localId)?.grains.push(entry.grain);
    return entry.grain;
  });
  return { ...head, segments: [...segments.values()], grains, entries };
}

/** Throws a `GsfError`, whose `partial` holds the grains that came before the fault. */
export function loadGsf(source: GsfSource): GsfFile {
  const reader = new GsfReader(source);
  const { head } = reader;
  const entries: GsfEntry[] = [];
  try {
    for (let entry = reader.read(); entry; entry = reader.read()) entries.push(entry);
  } catch (error) {
    throw Object.defineProperty(error, "partial", { value: fileOf(head, entries) });
  }
  return fileOf(head, entries);
}
