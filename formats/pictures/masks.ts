import type { Grid } from "../../runtime/index.ts";

/** Whether a comparison holds for any value. */
export const anyOf = (comparison: Grid): boolean => (comparison.cast("uint8").stored() as Uint8Array).includes(1);
