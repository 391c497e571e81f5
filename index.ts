// The public API: load and drive a patch, make grids, define an object, register a format.
import "./formats/io/node-host.ts";

export type { ByteReader } from "./formats/io/byte-reader.ts";
export type { DecodeOptions, EncodeOptions, Format, Owner as Host, Reader, Writer } from "./formats/io/format.ts";
export { configureEngine } from "./library/engine.ts";
export { type FileOptions, readGrid, writeGrid } from "./library/files.ts";
export { applyFilter } from "./library/filters.ts";
export { defineFormat, registerFormat } from "./library/formats.ts";
export * from "./library/grids.ts";
export { list, messageOf, showMessage, symbol } from "./library/messages.ts";
export { defineObject, registerObject } from "./library/objects.ts";
export { createPatch, formatProblem, type LoadOptions, loadPatch } from "./library/patches.ts";
export { type EngineOptions, type EngineStatus, engineStatus } from "./runtime/engine/machine.ts";
export type { Storage } from "./runtime/engine/storage.ts";
export { type ErrorCode, LoadError, PatchError, type Place } from "./runtime/errors.ts";
export type { Combination, Convolution } from "./runtime/grid/combine.ts";
export type { Dims } from "./runtime/grid/dims.ts";
export { Grid, type GridLike } from "./runtime/grid/grid.ts";
export type { Operand } from "./runtime/grid/operand.ts";
export type { Axis, Edge } from "./runtime/grid/rearrange.ts";
export type { Atom } from "./runtime/language/atoms.ts";
export type { GridType, Scalar } from "./runtime/numbers/types.ts";
export type { RunOptions } from "./runtime/patch/loop.ts";
export { BANG, type Message, type Selected } from "./runtime/patch/message.ts";
export type { Box, Example, Handlers, ObjectClass } from "./runtime/patch/object.ts";
export type { Address, Patch } from "./runtime/patch/patch.ts";
export type { Problem } from "./runtime/patch/problems.ts";
export * as setting from "./runtime/patch/settings.ts";
