// The addon's part in flows, and their errors.
import { loadAddon } from "../../../native/addon.ts";
import type { FlowCalls } from "../../../native/flows.ts";
import { causeOf, fail, PatchError } from "../../../runtime/index.ts";
import { whole } from "../checks.ts";

export type FlowErrorCode = "FLOW_NOT_FOUND" | "FLOW_INVALID" | "INVALID_ARG";

export class FlowError extends PatchError {
  override name = "FlowError";
  declare readonly code: FlowErrorCode;

  constructor(code: FlowErrorCode, message: string) {
    super(message, { code });
  }
}

export function refuse(code: FlowErrorCode, problem: string): never {
  throw new FlowError(code, problem);
}

export function system(): FlowCalls {
  const status = loadAddon<FlowCalls>();
  return status.addon ?? fail(`flows need the native addon: ${status.problem}`);
}

export function checked(name: string, value: number, most = Number.MAX_SAFE_INTEGER, least = 0): number {
  try {
    return whole(name, value, most, least);
  } catch (error) {
    return refuse("INVALID_ARG", causeOf(error));
  }
}
