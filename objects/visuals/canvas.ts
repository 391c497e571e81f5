import { checkDims, defineObject, Grid, setting, sizeOf } from "../../runtime/index.ts";
import { memoizeLast } from "../../runtime/memoize.ts";
import { depthSetting, type PictureDepth, whiteAt } from "../../runtime/picture/index.ts";
import { bounded } from "../../runtime/picture/settings.ts";

function blackPicture(rows: number, columns: number, depth: PictureDepth): Grid {
  const type = depth === "float" ? "float32" : "int32";
  const dims = checkDims([rows, columns, 3], type);
  const values = new (depth === "float" ? Float32Array : Uint8Array)(sizeOf(dims));
  return Grid.from(dims, values, type).withWhite(whiteAt(depth));
}

const canvas = defineObject({
  name: "#canvas",
  summary: "Starts a live piece: from load on, sends a black picture at a steady rate.",
  details:
    "Before each picture, outlet 1 sends the time in seconds. 0 stops it, 1 starts it, and a bang sends one frame. " +
    "When the patch is late it drops frames and keeps time, except under --fast.",
  example: {
    box: "#canvas 1 2 10",
    beside: "[loadbang] -> [delay 150] -> [msg 0] -> x",
    gives: ["1: 0", "1 2 3 # 0 0 0 0 0 0", "1: 0.1", "1 2 3 # 0 0 0 0 0 0"],
  },
  settings: {
    rows: setting.integer("The height, in pixels.", 720, { least: 1 }).at(1),
    columns: setting.integer("The width, in pixels.", 1280, { least: 1 }).at(2),
    rate: bounded("Frames a second.", 60, 0.001, 1000).at(3),
    depth: depthSetting("The depth of the picture, and so of what is drawn on it."),
  },
  args: ["rows", "columns", "rate"],
  outlets: 2,
  create(box) {
    const { session, settings, outlets } = box;
    const { timeline } = session;
    const clock = box.clock(() => tick());
    const blackOf = memoizeLast(blackPicture);
    let isRunning = true;
    // Frames are counted from `start`, so that rounding errors do not add up.
    let start = 0;
    let count = 0;
    let rate = settings.rate;

    const draw = (): void => {
      const black = blackOf(settings.rows, settings.columns, settings.depth);
      outlets[1].send(timeline.now / 1000);
      outlets[0].send(black);
    };
    const recount = (): void => {
      start = timeline.now;
      count = 0;
      rate = settings.rate;
    };
    const tick = (): void => {
      if (rate !== settings.rate) recount();
      draw();
      if (!isRunning) return;
      const latestDue = Math.floor(((timeline.now + session.lateness() - start) * rate) / 1000);
      count = Math.max(count + 1, latestDue);
      clock.delay(start + (count * 1000) / rate - timeline.now);
    };
    // The first frame waits for the clock, so that every loadbang and `<-` line comes before it.
    const begin = (): void => {
      recount();
      clock.delay(0);
    };
    checkDims([settings.rows, settings.columns, 3], "int32");
    box.onLoad(() => {
      if (isRunning) begin();
    });
    return {
      bang: draw,
      float(value) {
        if (value === 0) clock.stop();
        else if (!isRunning) begin();
        isRunning = value !== 0;
      },
    };
  },
});

export const CLASSES = [canvas];
