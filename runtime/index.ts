// What objects and formats are written against.
export {
  allocate,
  allocateBytes,
  allocateInt32,
  bytesOf,
  LANE_OF,
  type NumberArray,
  type Scalars,
  type Storage,
  viewOf,
} from "./engine/storage.ts";
export {
  alternatives,
  attempt,
  causeOf,
  type ErrorCode,
  errorCode,
  fail,
  LoadError,
  PatchError,
  plural,
  suggestion,
} from "./errors.ts";
export * from "./grid/combine.ts";
export * from "./grid/dims.ts";
export * from "./grid/grid.ts";
export * from "./grid/operand.ts";
export * from "./grid/rearrange.ts";
export * from "./grid/sampling.ts";
export * from "./language/atoms.ts";
export { LIMITS } from "./limits.ts";
export * from "./numbers/types.ts";
export * from "./patch/message.ts";
export * from "./patch/object.ts";
export * as setting from "./patch/settings.ts";
