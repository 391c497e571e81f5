import { fail, type Grid } from "../../../runtime/index.ts";
import { checkPictureSize, withRedraw } from "../../../runtime/picture/index.ts";
import { defineFormat } from "../../io/format.ts";
import { decodeWithSharp, gridOf, wholeFile } from "../sharp/client.ts";
import { call } from "../sharp/service.ts";

export const svg = defineFormat({
  name: "svg",
  summary: "Reads a drawing as RGBA, at the size that it states or is enlarged to. It loads no other file.",
  suffixes: ["svg", "svgz"],
  signature: (head) => /^\s*<(!DOCTYPE )?svg\b/.test(head.toString("latin1")),
  decode(input, options) {
    const file = wholeFile(input);
    if (!file.includes("svg")) fail("it is not an SVG drawing");
    const redraw = (rows: number, columns: number): Grid => {
      checkPictureSize(rows, columns);
      return gridOf(call("decode", () => [{ file, size: [rows, columns] }]).wait()).withWhite(255);
    };
    return decodeWithSharp(file, options).map(([{ grid, description }]) => [
      { grid: withRedraw(grid, redraw), description },
    ]);
  },
});
