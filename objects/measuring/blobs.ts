import { defineObject, fold, Grid, setting } from "../../runtime/index.ts";
import { alphaOf, checkPicture, colourOf, hasAlpha } from "../../runtime/picture/index.ts";
import { connectedRuns } from "./runs.ts";
import { asPixels } from "./totals.ts";

interface Region {
  area: number;
  sumOfY: number;
  sumOfX: number;
  readonly top: number;
  bottom: number;
  left: number;
  right: number;
}

function regionsOf(mask: Grid): Region[] {
  const columns = mask.dims[1];
  const { starts, ends, parents } = connectedRuns(mask, true);
  const regions: Region[] = [];
  const regionOf = new Int32Array(parents.length);
  for (let run = 0; run < parents.length; run++) {
    const y = Math.floor(starts[run] / columns);
    const from = starts[run] - y * columns;
    const to = ends[run] - y * columns;
    const isNew = parents[run] === run;
    if (isNew) regions.push({ area: 0, sumOfY: 0, sumOfX: 0, top: y, bottom: y, left: from, right: to });
    regionOf[run] = isNew ? regions.length - 1 : regionOf[parents[run]];
    const region = regions[regionOf[run]];
    region.area += to - from;
    region.sumOfY += (to - from) * y;
    region.sumOfX += ((to - from) * (from + to - 1)) / 2;
    region.bottom = y + 1;
    region.left = Math.min(region.left, from);
    region.right = Math.max(region.right, to);
  }
  return regions;
}

const blobs = defineObject({
  name: "#blobs",
  summary: "Finds each 8-connected region that is not black, and gives its area, its centre and its bounds.",
  details:
    "For each region in reading order, outlet 2 gives (y x height width), outlet 1 the centre (y x) in floats, and " +
    "outlet 0 the area in pixels. A transparent pixel counts as black.",
  example: { send: "2 3 1 # 9 0 0 0 9 0", gives: ["2: 4 # 0 0 2 2", "1: 2 d # 0.5 0.5", "2"] },
  settings: { least: setting.number("A region of fewer pixels is left out.", 1).at(1) },
  args: ["least"],
  outlets: 3,
  picture: "ends",
  create: ({ settings, outlets }) => ({
    grid(grid) {
      const picture = checkPicture(asPixels(grid));
      const isLit = fold(colourOf(picture), "max").op(">", 0).redim(picture.dims.with(2, 1));
      const mask = hasAlpha(picture) ? isLit.op("*", alphaOf(picture).op(">", 0)) : isLit;
      const { least } = settings;
      for (const { area, sumOfY, sumOfX, top, bottom, left, right } of regionsOf(mask)) {
        if (area < least) continue;
        if (outlets[2].isConnected)
          outlets[2].send(Grid.from([4], Int32Array.of(top, left, bottom - top, right - left)));
        if (outlets[1].isConnected) outlets[1].send(Grid.from([2], Float64Array.of(sumOfY / area, sumOfX / area)));
        outlets[0].send(area);
      }
    },
  }),
});

export const CLASSES = [blobs];
