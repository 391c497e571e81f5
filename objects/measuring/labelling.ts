import {
  allocate,
  defineObject,
  fail,
  Grid,
  LANE_OF,
  type NumberArray,
  setting,
  widened,
} from "../../runtime/index.ts";
import { channelsOf, narrowed } from "../../runtime/picture/picture.ts";
import { connectedRuns } from "./runs.ts";

/** A region's area and its sums of y, x, y², yx and x². */
type Sums = [n: number, y: number, x: number, yy: number, yx: number, xx: number];

const sumBelow = (n: number): number => (n * (n - 1)) / 2;
const squaresBelow = (n: number): number => (n * (n - 1) * (2 * n - 1)) / 6;

function addRun(sums: Sums, y: number, from: number, to: number): void {
  const n = to - from;
  const x = sumBelow(to) - sumBelow(from);
  sums[0] += n;
  sums[1] += n * y;
  sums[2] += x;
  sums[3] += n * y * y;
  sums[4] += y * x;
  sums[5] += squaresBelow(to) - squaresBelow(from);
}

function covarianceOf(sums: Sums): bigint[] {
  const [n, y, x, yy, yx, xx] = sums.map(BigInt);
  const entry = (pq: bigint, p: bigint, q: bigint): bigint => (pq - (p * q) / n) / n;
  return [entry(yy, y, y), entry(yx, y, x), entry(yx, y, x), entry(xx, x, x)];
}

const FIRST_LABEL = 2;

const labelling = defineObject({
  name: "#labelling",
  aliases: ["#labeling"],
  summary: "Numbers the 4-connected regions of 1s from 2 upward, in reading order.",
  details:
    "For each region, outlet 3 gives its area, outlet 2 its mean position and outlet 1 its covariance. Then outlet 0 " +
    "gives the labelled picture. With form 1 each horizontal run is a region, and of two outlets, outlet 1 gives [2, 2] " +
    "for each: its row and first column, and its row and the column after its last.",
  example: { send: "1 3 1 # 0 1 1", gives: ["3: 2", "2: 2 # 0 1", "1: 2 2 # 0 0 0 0", "1 3 1 # 0 2 2"] },
  settings: { form: setting.integer("0 labels regions, and 1 horizontal runs.", 0, { least: 0, most: 1 }) },
  args: ["form"],
  outlets: ({ form }) => (form === 1 ? 2 : 4),
  create({ settings, outlets }) {
    return {
      grid(picture) {
        const isByRun = settings.form === 1;
        if (!isByRun && outlets.length < 4) fail("form 0 needs four outlets, and this box was made with two");
        channelsOf(picture, "a picture", 1);
        const values = picture.numbers();
        const columns = picture.dims[1];
        const type = widened(picture.type);
        const labels = allocate(type === "int64" ? "f64" : LANE_OF[type], picture.size) as NumberArray;
        labels.set(values);
        const { starts, ends, parents } = connectedRuns(picture.op("==", 1), false);
        const regions: Sums[] = [];
        const regionOf = new Int32Array(parents.length);
        parents.forEach((parent, run) => {
          const y = Math.floor(starts[run] / columns);
          const from = starts[run] - y * columns;
          const to = ends[run] - y * columns;
          if (isByRun) {
            regionOf[run] = run;
            outlets[1].send(Grid.of([2, 2], [y, from, y, to], type));
          } else {
            regionOf[run] = parent === run ? regions.push([0, 0, 0, 0, 0, 0]) - 1 : regionOf[parent];
            addRun(regions[regionOf[run]], y, from, to);
          }
          for (let at = starts[run]; at < ends[run]; at++) labels[at] = FIRST_LABEL + regionOf[run];
        });
        for (const sums of regions) {
          const [n, y, x] = sums;
          outlets[3].send(n);
          if (outlets[2].isConnected) outlets[2].send(Grid.of([2], [y / n, x / n], type));
          if (outlets[1].isConnected) outlets[1].send(Grid.of([2, 2], covarianceOf(sums), type));
        }
        outlets[0].send(narrowed(Grid.from(picture.dims, labels), picture.type));
      },
    };
  },
});

export const CLASSES = [labelling];
