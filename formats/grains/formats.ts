import type { Format } from "../format.ts";

export const GRAIN_FORMATS: readonly Format[] = [];
