// The methods of the codec as pending work: in this thread for who awaits, and in the device thread for who blocks.
import { causeOf, fail, type Grid } from "../../../runtime/index.ts";
import { Pending } from "../../io/pending.ts";
import { Scratch } from "../../io/scratch.ts";
import { Remote } from "../../io/thread/remote.ts";
import { SharpCodec } from "./codec.ts";

type Method = Exclude<keyof SharpCodec, "version">;
type Result<M extends Method> = Awaited<ReturnType<SharpCodec[M]>>;
/** Computes a grid into memory that the codec can read until it has answered. */
export type Lend = (grid: Grid) => Uint8Array;
export type SharpStatus = { readonly version: string } | { readonly version?: undefined; readonly problem: string };

const local = new SharpCodec();
let remote: Remote<"sharp"> | undefined;
let status: SharpStatus | undefined;
const shared = new Scratch();
/** Memory that no call is using. Fresh pages are slow, so each call takes over those of an earlier one. */
const spare: Scratch[] = [];

function deviceThread(): Remote<"sharp"> {
  remote ??= new Remote("sharp");
  return remote;
}

/** Loading sharp takes a while, so the first thread that needs it is the one that tries. */
export function sharpStatus(version = (): string => local.version()): SharpStatus {
  if (process.env.GRIDPATCH_SHARP === "0") return { problem: "turned off by GRIDPATCH_SHARP=0" };
  try {
    status ??= { version: version() };
  } catch (error) {
    status = { problem: causeOf(error) };
  }
  return status;
}

const missing = (): never =>
  fail("this format needs the sharp package, which does not load here; `gridpatch doctor` says why");

/** The work, or where sharp does not load, the fallback. */
export function withFallback<T>(work: Pending<T>, fallback: () => T): Pending<T> {
  return new Pending(
    () => ("problem" in sharpStatus(() => deviceThread().call("version")) ? fallback() : work.wait()),
    async () => ("problem" in sharpStatus() ? fallback() : work.start()),
  );
}

export function call<M extends Method>(
  method: M,
  argsOf: (lend: Lend) => Parameters<SharpCodec[M]>,
): Pending<Result<M>> {
  const wait = (): Result<M> => {
    const thread = deviceThread();
    return Reflect.apply(thread.call, thread, [method, ...argsOf((grid) => shared.sharedBytesOf(grid))]);
  };
  const start = async (): Promise<Result<M>> => {
    const memory = spare.pop() ?? new Scratch(Buffer.allocUnsafeSlow);
    try {
      const args = argsOf((grid) => memory.bytesOf(grid));
      return await Reflect.apply(local[method], local, args);
    } finally {
      spare.push(memory);
    }
  };
  return withFallback(new Pending(wait, start), missing);
}
