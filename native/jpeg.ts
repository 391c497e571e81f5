import { loadAddon } from "./addon.ts";

/** The C++ side, in `src/jpeg/jpeg.cc`. */
interface JpegCalls {
  /** The place of the next 0xff that no 0 follows, or −1. */
  findJpegMarker(bytes: Uint8Array, from: number): number;
  /** `out` has an eighth of the rows and the columns, rounded down. 0 means that the scan is left to libjpeg. */
  decodeJpegEighth(
    rows: number,
    columns: number,
    restartInterval: number,
    data: Uint8Array,
    components: Uint8Array,
    out: Uint8Array,
  ): 0 | 1;
}

export const loadJpegCalls = (): JpegCalls | undefined => loadAddon<JpegCalls>().addon;
