// Open Sound Control packets, to and from atoms.
import { fromBuffer, type OscArgInput, type OscArgOutputOrArray, toBuffer } from "osc-min";
import {
  type Atom,
  attempt,
  fail,
  isList,
  isNumeric,
  LIMITS,
  shortestFloat32,
  showAtom,
} from "../../../runtime/index.ts";

export interface OscMessage {
  readonly address: string;
  /** A blob is its bytes here, since `oscin` and `oscparse` spell it in different ways. */
  readonly args: readonly (Atom | Uint8Array)[];
  /** When its bundle is due, in milliseconds since 1970. None means at once. */
  readonly due?: number;
}

const BUNDLE_TAG = Buffer.from("#bundle\0");
const BUNDLE_HEADER_BYTES = 16;
const SECONDS_FROM_1900_TO_1970 = 2_208_988_800;

const secondsOf = (whole: number, fraction: number): number => whole - SECONDS_FROM_1900_TO_1970 + fraction / 2 ** 32;

function atomOfArgument(arg: OscArgOutputOrArray, depth: number): Atom | Uint8Array {
  switch (arg.type) {
    case "array":
      if (depth > LIMITS.nesting) fail("its arrays nest too deeply");
      return arg.value.map((each) => blobAsList(atomOfArgument(each, depth + 1)));
    case "blob":
      return new Uint8Array(arg.value.buffer, arg.value.byteOffset, arg.value.byteLength);
    case "float":
      return shortestFloat32(arg.value);
    case "bigint":
      return Number.isSafeInteger(Number(arg.value)) ? Number(arg.value) : arg.value;
    case "true":
    case "false":
      return Number(arg.value);
    case "null":
      return "nil";
    case "bang":
      return "bang";
    case "timetag":
      return secondsOf(...arg.value);
    case "color":
      return [arg.value.red, arg.value.green, arg.value.blue, arg.value.alpha];
    default:
      return arg.value;
  }
}

export const blobAsList = (arg: Atom | Uint8Array): Atom => (arg instanceof Uint8Array ? [...arg] : arg);

function parse(packet: Buffer): ReturnType<typeof fromBuffer> {
  try {
    // The library checks a blob's length against the whole underlying buffer, so the message gets one of its own.
    return fromBuffer(new Uint8Array(packet));
  } catch (error) {
    throw error instanceof RangeError ? fail("its message is cut short") : error;
  }
}

function decodeMessage(packet: Buffer, due: number | undefined): OscMessage {
  const message = parse(packet);
  if (message.oscType !== "message") fail("it is a damaged bundle");
  return { address: message.address, args: message.args.map((arg) => atomOfArgument(arg, 0)), due };
}

/** Bundles are opened here, because the library passes over a damaged element without a word. */
function decodePacket(packet: Buffer, outerDue: number | undefined, depth: number): OscMessage[] {
  if (!packet.subarray(0, BUNDLE_TAG.length).equals(BUNDLE_TAG)) return [decodeMessage(packet, outerDue)];
  if (packet.length < BUNDLE_HEADER_BYTES) fail("its bundle is cut short");
  if (depth > LIMITS.nesting) fail("its bundles nest too deeply");
  const seconds = packet.readUInt32BE(8);
  const due = seconds === 0 ? outerDue : 1000 * secondsOf(seconds, packet.readUInt32BE(12));
  const messages: OscMessage[] = [];
  for (let offset = BUNDLE_HEADER_BYTES; offset < packet.length; ) {
    const start = offset + 4;
    offset = start > packet.length ? Infinity : start + packet.readUInt32BE(offset);
    if (offset > packet.length) fail("its bundle is cut short");
    for (const message of decodePacket(packet.subarray(start, offset), due, depth + 1)) messages.push(message);
  }
  return messages;
}

/** All the messages of a packet, or an error if any part of it is damaged. */
export const decodeOsc = (packet: Buffer): OscMessage[] =>
  attempt("a packet is not OSC", () => decodePacket(packet, undefined, 0));

const fitsIn = (bits: number, value: number | bigint): boolean =>
  value >= -(2 ** (bits - 1)) && value < 2 ** (bits - 1);

/** An atom as an argument of that type, or else of the type that it looks like. */
export function oscArgument(atom: Atom | Uint8Array, type?: string): OscArgInput {
  if (atom instanceof Uint8Array) return { type: "blob", value: atom };
  if (isList(atom) && type === "b") return oscArgument(bytesIn(atom));
  if (isList(atom)) return atom.map((each) => oscArgument(each, type)) as unknown as OscArgInput;
  if (!isNumeric(atom))
    return (type ?? "s") === "s" ? { type: "string", value: atom } : fail(`expected a number, got ${showAtom(atom)}`);
  const whole = typeof atom === "bigint" ? atom : Math.trunc(atom);
  switch (type ?? (whole !== atom || !fitsIn(64, whole) ? "f" : fitsIn(32, whole) ? "i" : "h")) {
    case "f":
      return { type: "float", value: Number(atom) };
    case "d":
      return { type: "double", value: Number(atom) };
    case "i":
      return fitsIn(32, whole) ? { type: "integer", value: Number(whole) } : fail(`${atom} does not fit in 32 bits`);
    case "h":
      return fitsIn(64, whole) ? { type: "bigint", value: BigInt(whole) } : fail(`${atom} does not fit in 64 bits`);
    default:
      return fail(`expected ${type === "s" ? "a symbol" : "a list of bytes"}, got ${showAtom(atom)}`);
  }
}

export function bytesIn(atoms: readonly Atom[]): Buffer {
  const isByte = (atom: Atom): boolean => typeof atom === "number" && atom >= 0 && atom < 256;
  const wrong = atoms.find((atom) => !isByte(atom));
  return wrong === undefined
    ? Buffer.from(atoms as number[])
    : fail(`expected bytes from 0 to 255, got ${showAtom(wrong)}`);
}

export interface OutgoingMessage {
  readonly address: string;
  readonly args: OscArgInput[];
}

function encode(packet: Parameters<typeof toBuffer>[0]): Uint8Array {
  const view = attempt("cannot make an OSC packet", () => toBuffer(packet));
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}

export const encodeOsc = (message: OutgoingMessage): Uint8Array => encode(message);

/** The time tag 1 means at once. */
export const encodeBundle = (elements: OutgoingMessage[], due?: number): Uint8Array =>
  encode({ timetag: due === undefined ? [0, 1] : new Date(due), elements });
