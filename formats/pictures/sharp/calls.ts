// sharp as plain calls, because `#in` must answer within its message.
import { Scratch } from "../../io/scratch.ts";
import { Remote } from "../../io/thread/remote.ts";
import { SharpCodec } from "./codec.ts";

type Method = Exclude<keyof SharpCodec, "version">;
type Result<M extends Method> = Awaited<ReturnType<SharpCodec[M]>>;
type Reply = { readonly result: unknown } | { readonly error: unknown };

/** One run of an action under `withoutBlocking`. */
interface Pass {
  readonly replies: readonly Reply[];
  asked: number;
  /** What `onlyOnce` has given in the passes so far, and how many of those this one has asked for. */
  readonly kept: unknown[];
  recalled: number;
  unanswered?: { readonly method: Method; readonly args: unknown[]; readonly scratch: Scratch };
}

/** Each postponed call repeats the action, so the calls after these block, as for the pages of a long TIFF. */
const MAX_POSTPONED = 6;

const local = new SharpCodec();
let remote: Remote<"sharp"> | undefined;
let pass: Pass | undefined;
/** Memory that no call is using. */
const spare: Scratch[] = [];

/** Unwinds an action until sharp has answered. */
class Postponed extends Error {}

/** Whether an error that was caught is such an unwinding, and must be thrown on. */
export const isPostponing = (): boolean => pass?.unanswered !== undefined;

/**
 * Runs an action that reads or writes one file, and leaves the thread free while sharp works. The action is broken
 * off where it calls sharp, and run again from its start with the reply in hand, so it must bear repeating, and make
 * the same calls each time.
 */
export async function withoutBlocking<T>(action: () => T): Promise<T> {
  const replies: Reply[] = [];
  const kept: unknown[] = [];
  for (;;) {
    const current: Pass = { replies, asked: 0, kept, recalled: 0 };
    pass = current;
    try {
      return action();
    } catch (error) {
      if (!current.unanswered) throw error;
    } finally {
      pass = undefined;
    }
    const { method, args, scratch } = current.unanswered;
    try {
      replies.push({ result: await Reflect.apply(local[method], local, args) });
    } catch (error) {
      replies.push({ error });
    }
    spare.push(scratch);
  }
}

/** For costly work on the way to a call: when the action is repeated, this gives what it gave the first time. */
export function onlyOnce<T>(work: () => T): T {
  if (!pass) return work();
  const index = pass.recalled++;
  pass.kept[index] ??= work();
  return pass.kept[index] as T;
}

/** The arguments are made only if sharp must be asked, and get memory of their own if they stay in this thread. */
export function call<M extends Method>(method: M, makeArgs: (own?: Scratch) => Parameters<SharpCodec[M]>): Result<M> {
  if (!pass || pass.asked >= MAX_POSTPONED) {
    remote ??= new Remote("sharp");
    return Reflect.apply(remote.call, remote, [method, ...makeArgs()]);
  }
  const reply = pass.replies[pass.asked++];
  if (reply && "error" in reply) throw reply.error;
  if (reply) return reply.result as Result<M>;
  // The codec's heap has pages that it has used already. A virtual machine can take 10 ms over each fresh huge page.
  const scratch = spare.pop() ?? new Scratch(Buffer.allocUnsafeSlow);
  pass.unanswered = { method, args: makeArgs(scratch), scratch };
  throw new Postponed();
}

/** sharp's version. It throws if sharp does not load in the thread that would use it. */
export function sharpVersion(): string {
  if (pass) return local.version();
  remote ??= new Remote("sharp");
  return remote.call("version");
}
