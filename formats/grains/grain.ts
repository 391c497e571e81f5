// What every grain has, and the two kinds that hold no media.
import { checkArray, checkObject } from "../../runtime/arguments.ts";
import { attempt, fail } from "../../runtime/index.ts";
import { NIL_UUID, shown, uuid, whole } from "./checks.ts";
import { Rational, type RationalLike, Timestamp, type TimestampLike, UNSET } from "./time.ts";

export interface TimeLabel<Rate = Rational> {
  /** At most 16 bytes of UTF-8. */
  readonly tag: string;
  /** Frames since midnight. */
  readonly count: number;
  readonly rate: Rate;
  readonly dropFrame?: boolean;
}

/** A grain can stand for one of these: `new VideoGrain({ ...grain, flowId })` shares its data. */
export interface GrainInit {
  readonly sourceId?: string;
  readonly flowId?: string;
  readonly originTimestamp?: TimestampLike;
  /** By default the origin timestamp. */
  readonly syncTimestamp?: TimestampLike;
  /** By default now. GSF does not store it. */
  readonly creationTimestamp?: TimestampLike;
  /** Grains a second. */
  readonly rate?: RationalLike;
  /** In seconds; by default the inverse of the rate. */
  readonly duration?: RationalLike;
  readonly timelabels?: readonly TimeLabel<RationalLike>[];
  /** Is not copied. */
  readonly data?: Uint8Array;
}

export const NO_BYTES: Uint8Array = new Uint8Array(0);
const NO_LABELS: readonly TimeLabel[] = Object.freeze([]);

function labelOf(name: string, label: unknown): TimeLabel {
  const { tag, count, rate, dropFrame = false } = checkObject(name, label) as TimeLabel<RationalLike>;
  return { tag, count: whole("a time label's count", count), rate: Rational.from(rate), dropFrame };
}

export const checkInit = <T>(init: T): T => checkObject("the grain's fields", init);

export abstract class BaseGrain {
  readonly sourceId: string;
  readonly flowId: string;
  readonly originTimestamp: Timestamp;
  readonly syncTimestamp: Timestamp;
  readonly creationTimestamp: Timestamp;
  readonly rate: Rational;
  readonly duration: Rational;
  readonly timelabels: readonly TimeLabel[];
  readonly data: Uint8Array;

  constructor(init: GrainInit, data = checkInit(init).data ?? NO_BYTES) {
    this.sourceId = uuid("sourceId", init.sourceId ?? NIL_UUID);
    this.flowId = uuid("flowId", init.flowId ?? NIL_UUID);
    this.originTimestamp = Timestamp.from(init.originTimestamp ?? 0n);
    this.syncTimestamp = Timestamp.from(init.syncTimestamp ?? this.originTimestamp);
    this.creationTimestamp = Timestamp.from(init.creationTimestamp ?? Timestamp.now());
    this.rate = Rational.from(init.rate ?? UNSET);
    this.duration = Rational.from(init.duration ?? this.rate.inverse());
    this.timelabels = init.timelabels ? checkArray("timelabels", init.timelabels, labelOf) : NO_LABELS;
    this.data = data instanceof Uint8Array ? data : fail(`expected a Uint8Array for data, got ${shown(data)}`);
  }

  /** The time of its last sample, which only for audio differs from its origin timestamp. */
  get finalTimestamp(): Timestamp {
    return this.originTimestamp;
  }
}

export class EmptyGrain extends BaseGrain {
  readonly type = "empty";

  constructor(init: GrainInit = {}) {
    super(init);
  }
}

export interface EventChange {
  readonly path: string;
  readonly pre?: unknown;
  readonly post?: unknown;
}

export interface EventPayload {
  readonly type: string;
  readonly topic: string;
  readonly data: readonly EventChange[];
}

export interface EventGrainInit extends GrainInit {
  /** Becomes the data, as JSON. */
  readonly event?: EventPayload;
  /** 0, the default, is JSON. */
  readonly payloadType?: number;
}

const jsonOf = (event: EventPayload): Buffer =>
  attempt("cannot write the event as JSON", () => Buffer.from(JSON.stringify(event)));

/** Its data stays as it was stored, byte for byte, whether or not it is an event in JSON. */
export class EventGrain extends BaseGrain {
  readonly type = "event";
  readonly payloadType: number;

  constructor(init: EventGrainInit = {}) {
    super(init, checkInit(init).data ?? jsonOf(init.event ?? { type: "", topic: "", data: [] }));
    this.payloadType = whole("payloadType", init.payloadType ?? 0, 255);
  }

  /** What the data says, or nothing if it is not an event in JSON. */
  get event(): EventPayload | undefined {
    try {
      const { type, topic, data } = JSON.parse(new TextDecoder().decode(this.data));
      const isEvent = typeof type === "string" && typeof topic === "string" && Array.isArray(data);
      return isEvent && this.payloadType === 0 ? { type, topic, data } : undefined;
    } catch {
      return undefined;
    }
  }
}
