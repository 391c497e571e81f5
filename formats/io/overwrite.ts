// The rule that every writer passes: no input is overwritten with something else, or with a part of itself.
// Readers and writers report here as `open.ts` makes them, and `output.ts` asks before it opens or replaces a file.
import { fstatSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { fail, plural } from "../../runtime/index.ts";
import { STDIN } from "./descriptors.ts";
import type { Reader, Writer } from "./format.ts";
import { isStandardInput } from "./input.ts";
import { numbered, numberIn } from "./names.ts";

/** The same for every name of one regular file, and nothing for anything else. */
function identityOf(file: string | number): string | undefined {
  try {
    const options = { bigint: true, throwIfNoEntry: false } as const;
    const status = typeof file === "number" ? fstatSync(file, options) : statSync(file, options);
    return status?.isFile() ? `${status.dev} ${status.ino}` : undefined;
  } catch {
    return undefined;
  }
}

const inputIdentityOf = (path: string): string | undefined => identityOf(isStandardInput(path) ? STDIN : path);

export function isSameFile(input: string, output: string): boolean {
  const identity = identityOf(output);
  return identity !== undefined && identity === inputIdentityOf(input);
}

/** The inputs that nothing may replace, by absolute path, with the names that the user gave them. */
const protectedInputs = new Map<string, string>();

/** Keeps every writer of this process off a file: a patch, a plug-in, or the input of a conversion. */
export function protectInput(path: string): void {
  protectedInputs.set(isStandardInput(path) ? path : resolve(path), isStandardInput(path) ? "standard input" : path);
}

/** The inputs that nothing may replace while they play. */
const heldInputs = new Set<{ readonly path: string }>();

/** The same as `protectInput`, until the function that it gives is called. */
export function holdInput(path: string): () => void {
  const held = { path };
  heldInputs.add(held);
  return () => heldInputs.delete(held);
}

/** Whether writing to a name, or to a pattern of numbered names, would replace the file at a path. */
function wouldReplace(output: string, path: string): boolean {
  const number = numberIn(output, path);
  return isSameFile(path, output) || (number !== undefined && isSameFile(path, numbered(output, number)));
}

const recordings = new Set<string>();

/** A recording is never a new version of an input, so it spares every file that is read while it is under way. */
export function reserveRecording(output: string): () => void {
  recordings.add(output);
  for (const { path } of openFiles) spareFromRecordings(path);
  for (const { paths } of openSequences) paths.forEach(spareFromRecordings);
  return () => recordings.delete(output);
}

function spareFromRecordings(path: string): void {
  if ([...recordings].some((output) => wouldReplace(output, path))) protectInput(path);
}

interface OpenFile {
  readonly path: string;
  readonly hasFrame: (index: number) => boolean;
  hasBeenRead: boolean;
  hasEnded: boolean;
}

interface OpenSequence {
  readonly name: string;
  readonly paths: readonly string[];
  /** The frame in each file, by its identity, as far as that has been asked. */
  readonly frames: Map<string | undefined, number>;
  /** How many of the paths that covers. */
  indexed: number;
  readonly reader: Reader;
  hasBeenRead: boolean;
  hasEnded: boolean;
}

const openFiles = new Set<OpenFile>();
const openSequences = new Set<OpenSequence>();

function track<State extends OpenFile | OpenSequence>(reader: Reader, state: State, states: Set<State>): void {
  const { read, close } = reader;
  states.add(state);
  reader.read = () => {
    const grid = read.call(reader);
    // A reader may close itself between frames, and go on.
    states.add(state);
    if (grid) state.hasBeenRead = true;
    else state.hasEnded = true;
    return grid;
  };
  reader.close = () => {
    states.delete(state);
    close.call(reader);
  };
}

/** Counts a file as an input until its reader is closed. `reopen` gives another reader, to see how long it is. */
export function trackFileReader(reader: Reader, path: string, reopen: () => Reader): void {
  const hasFrame = (index: number): boolean => {
    let probe: Reader | undefined;
    try {
      probe = reopen();
      probe.seek(index);
      return probe.read() !== undefined;
    } catch {
      // What cannot be read may still be worth something to its owner.
      return true;
    } finally {
      probe?.close();
    }
  };
  spareFromRecordings(path);
  track(reader, { path, hasFrame, hasBeenRead: false, hasEnded: false }, openFiles);
}

export function trackSequenceReader(reader: Reader, name: string, paths: readonly string[]): void {
  paths.forEach(spareFromRecordings);
  const state = { name, paths, frames: new Map(), indexed: 0, reader, hasBeenRead: false, hasEnded: false };
  track(reader, state, openSequences);
}

/** The number of the file that was read last, if a pattern names an open sequence, whose numbers it then keeps. */
export function numberLastRead(pattern: string): number | undefined {
  for (const { paths, reader } of openSequences) {
    const path = paths[Math.max(0, reader.position - 1)] ?? "";
    if (wouldReplace(pattern, path)) return numberIn(pattern, path);
  }
  return undefined;
}

/** The frame of a sequence that a file holds, if any. */
function frameIn(sequence: OpenSequence, path: string): number | undefined {
  const { paths, frames } = sequence;
  for (; sequence.indexed < paths.length; sequence.indexed++)
    frames.set(identityOf(paths[sequence.indexed]), sequence.indexed);
  const frame = frames.get(identityOf(path));
  // A file that has been replaced leaves its identity for another to take.
  return frame !== undefined && isSameFile(paths[frame], path) ? frame : undefined;
}

/** The results of commands, by absolute path, each with the input that it is made from. */
const results = new Map<string, string>();

/** Until the function that it gives is called, `output` is a command's result, and may be read only as `input`. */
export function reserveResult(output: string, input: string): () => void {
  const path = resolve(output);
  results.set(path, input);
  return () => results.delete(path);
}

export const isResult = (path: string): boolean => results.has(resolve(path));

/** Refuses to read, as a filter's second picture for example, a file that the command is going to replace. */
export function checkNotResult(path: string): void {
  for (const [output, input] of results)
    if (wouldReplace(output, path) && !isSameFile(input, path) && resolve(input) !== output)
      fail(`${path} is an input, and the result would overwrite it`, "OVERWRITE");
}

/** The name of the protected input that a file is, if it is one. */
function protectedNameOf(file: string | number): string | undefined {
  const inputs = [...protectedInputs, ...[...heldInputs].map(({ path }) => [path, path])];
  const identity = inputs.length > 0 ? identityOf(file) : undefined;
  return identity && inputs.find(([path]) => inputIdentityOf(path) === identity)?.[1];
}

/** Refuses a path, or the descriptor of standard output, that must not be written at all. */
export function checkOverwrite(output: string | number): void {
  const name = protectedNameOf(output);
  if (name !== undefined) fail(`that would overwrite the input ${name}`, "OVERWRITE");
  const identity = openFiles.size + openSequences.size > 0 ? identityOf(output) : undefined;
  if (identity === undefined) return;
  if (typeof output === "number") {
    // A descriptor is written directly, so its reader would meet the new frames, for ever.
    for (const { path } of openFiles)
      if (inputIdentityOf(path) === identity) fail(`it leads to the input ${path}`, "OVERWRITE");
    return;
  }
  for (const sequence of openSequences) {
    const isInUse = (sequence.hasBeenRead && !sequence.hasEnded) || isResult(output);
    const frame = isInUse ? frameIn(sequence, output) : undefined;
    if (frame !== undefined && (frame !== sequence.reader.position - 1 || !numberedOutputs.has(output)))
      fail(`that would overwrite a frame of the input ${sequence.name} with another`, "OVERWRITE");
  }
}

/** The file that a writer of numbered files is writing just now. */
const numberedOutputs = new Set<string>();

/** Runs an action that writes one file of a sequence, which may replace the very frame that it was made from. */
export function writingNumbered(path: string, action: () => void): void {
  numberedOutputs.add(path);
  try {
    action();
  } finally {
    numberedOutputs.delete(path);
  }
}

/** A file that is being written while it is also being read. */
interface InPlace {
  readonly inputs: readonly OpenFile[];
  frames: number;
}

const inPlace = new Map<string, InPlace>();

/** Counts the frames of a writer whose file is an input too. */
export function trackWriter(writer: Writer, path: string): void {
  const { write, discard } = writer;
  let state: InPlace | undefined;
  writer.write = (...frame) => {
    // The readers are noted at the start, since a patch that ends may close them before this writer.
    state ??= { inputs: [...openFiles].filter((file) => isSameFile(file.path, path)), frames: 0 };
    if (state.inputs.length > 0 && state.frames === 0) inPlace.set(path, state);
    write.apply(writer, frame);
    if (state) state.frames++;
  };
  writer.discard = () => {
    if (inPlace.get(path) === state) inPlace.delete(path);
    state = undefined;
    discard?.call(writer);
  };
}

let allowsPart = false;

/** Runs an action by which a patch itself closes a file, and so declares it whole. */
export function closingOnPurpose(action: () => void): void {
  allowsPart = true;
  try {
    action();
  } finally {
    allowsPart = false;
  }
}

let isInterrupted = false;

/** Runs an action that finishes the files of a run which a signal has stopped. None of them replaces an older one. */
export function closingInterrupted(action: () => void): void {
  isInterrupted = true;
  try {
    action();
  } finally {
    isInterrupted = false;
  }
}

/** Why a finished file must not take the place of the one at its path, if there is a reason. */
export function objectionToReplacing(path: string): string | undefined {
  // It may have become one since the writer began.
  if (protectedNameOf(path) !== undefined) return "it is an input";
  const objection = objectionToCutting(path);
  if (objection || !isInterrupted) return objection;
  return statSync(path, { throwIfNoEntry: false })?.size ? "the run was interrupted" : undefined;
}

function objectionToCutting(path: string): string | undefined {
  const state = inPlace.get(path);
  if (!state || allowsPart) {
    inPlace.delete(path);
    return undefined;
  }
  // A single picture is committed while it is being written, before it has been counted.
  const frames = Math.max(1, state.frames);
  // A command that came to the end of its input has done all of it, whatever frames its filter has dropped.
  const isPart = ({ hasBeenRead, hasEnded, hasFrame }: OpenFile): boolean =>
    hasBeenRead && !(hasEnded && isResult(path)) && hasFrame(frames);
  if (state.inputs.some(isPart)) return `it is an input, and would be cut down to ${plural(frames, "frame")}`;
  inPlace.delete(path);
  return undefined;
}
