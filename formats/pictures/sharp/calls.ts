// What the pipeline calls until it awaits its stages.
import type { Fit } from "../fit.ts";
import type { Pixels } from "./protocol.ts";
import { call as pending } from "./service.ts";

export const withoutBlocking = async <T>(action: () => T): Promise<T> => action();
export const call = (method: "shrink", args: () => [Pixels, Fit]): Pixels => pending(method, args).wait();
