// The start of a file: its version, its segments and its tags.
import { checkArray, checkObject } from "../../../runtime/arguments.ts";
import { alternatives, fail } from "../../../runtime/index.ts";
import { MAX_U16, randomUuid, shown, uuid, whole } from "../checks.ts";
import { FieldWriter } from "./field-writer.ts";
import { type FieldReader, SIGNATURE } from "./fields.ts";

export type GsfVersion = 7 | 8 | 9;

/** Keys and values, in order. A key may repeat. */
export type GsfTags = readonly (readonly [key: string, value: string])[];

export interface GsfFlow {
  readonly sourceId: string;
  readonly flowId: string;
  /** Such as urn:x-nmos:format:video. */
  readonly format: string;
  /** JSON, as text. */
  readonly data: string;
}

export interface GsfSegment {
  readonly localId: number;
  readonly id: string;
  /** The number of grains as the file states it: −1 is unknown. */
  readonly count: number;
  readonly tags: GsfTags;
  readonly flow: GsfFlow | null;
}

export interface GsfHead {
  readonly version: GsfVersion;
  readonly minorVersion: number;
  readonly id: string;
  readonly created: Date | null;
  readonly tags: GsfTags;
  readonly segments: readonly GsfSegment[];
}

export type GsfSegmentInit = Partial<Omit<GsfSegment, "count">>;

/** By default version 9, made now, with random ids, and with one segment. Local ids count from 1. */
export interface GsfHeadInit extends Partial<Omit<GsfHead, "segments" | "minorVersion">> {
  readonly segments?: readonly GsfSegmentInit[];
}

const VERSIONS = [7, 8, 9] as const;
const FORMAT_BYTES = 64;

export function versionOf(major: number): GsfVersion {
  const version = VERSIONS.find((each) => each === major);
  return version ?? fail(`expected GSF version ${alternatives(VERSIONS)}, got ${shown(major)}`);
}

/** The head is written again at the end, and must then be as long as it was. */
function copyOfTags(tags: GsfTags): GsfTags {
  if (!Array.isArray(tags) || !tags.every(Array.isArray)) fail("expected tags as a list of [key, value]");
  return tags.map(([key, value]) => [key, value]);
}

/** Fills in the defaults, with every count unknown. */
export function headOf(init: GsfHeadInit): GsfHead {
  const { segments: given = [{}], created = new Date(), tags = [] } = checkObject("the head", init);
  checkArray("segments", given, checkObject);
  const taken = new Set(given.map(({ localId }) => localId));
  let free = 0;
  const nextFree = (): number => {
    while (taken.has(++free));
    return free;
  };
  const segments = given.map(({ localId = nextFree(), id = randomUuid(), tags = [], flow = null }) => ({
    localId: whole("a local id", localId, MAX_U16),
    id: uuid("a segment's id", id),
    count: -1,
    tags: copyOfTags(tags),
    flow: flow && { ...flow, sourceId: uuid("sourceId", flow.sourceId), flowId: uuid("flowId", flow.flowId) },
  }));
  if (new Set(segments.map(({ localId }) => localId)).size < segments.length) fail("two segments have one local id");
  const id = uuid("the file's id", init.id ?? randomUuid());
  return { version: versionOf(init.version ?? 9), minorVersion: 0, id, created, tags: copyOfTags(tags), segments };
}

const readTag = (block: FieldReader): [string, string] => [block.text(), block.text()];

function readSegment(block: FieldReader): GsfSegment {
  const localId = block.u16();
  const id = block.uuid();
  const count = block.i64();
  const tags: [string, string][] = [];
  let flow: GsfFlow | null = null;
  for (let child = block.nextChild(); child; child = block.nextChild()) {
    if (child.tag === "tag ") tags.push(readTag(child));
    if (child.tag !== "flow") continue;
    const sourceId = child.uuid();
    const flowId = child.uuid();
    const format = child.paddedText(FORMAT_BYTES);
    flow = { sourceId, flowId, format, data: child.text(child.u32()) };
  }
  return { localId, id, count, tags, flow };
}

export function readHead(block: FieldReader, version: GsfVersion, minorVersion: number): GsfHead {
  const id = block.uuid();
  const created = block.date();
  const [tags, segments]: [[string, string][], GsfSegment[]] = [[], []];
  for (let child = block.nextChild(); child; child = block.nextChild())
    if (child.tag === "segm") segments.push(readSegment(child));
    else if (child.tag === "tag ") tags.push(readTag(child));
  return { version, minorVersion, id, created, tags, segments };
}

/** Encodes the signature and the head. The length does not depend on the counts, so they can be filled in later. */
export function headBytes(head: GsfHead, countOf: (localId: number) => number): Buffer {
  const out = new FieldWriter().raw(Buffer.from(SIGNATURE)).u16(head.version).u16(head.minorVersion);
  const writeTags = (tags: GsfTags): void => {
    for (const [key, value] of tags) out.block("tag ", () => out.text(key).text(value));
  };
  const writeFlow = ({ sourceId, flowId, format, data }: GsfFlow): void => {
    if (typeof data !== "string") fail("expected a flow's data as the text of its JSON");
    out.uuid(sourceId).uuid(flowId).paddedText(format, FORMAT_BYTES);
    out.u32(Buffer.byteLength(data)).raw(Buffer.from(data));
  };
  out.block("head", () => {
    out.uuid(head.id).date(head.created);
    for (const { localId, id, flow, tags } of head.segments)
      out.block("segm", () => {
        out.u16(localId).uuid(id).i64(countOf(localId));
        if (flow) out.block("flow", () => writeFlow(flow));
        writeTags(tags);
      });
    writeTags(head.tags);
  });
  return out.bytes;
}
