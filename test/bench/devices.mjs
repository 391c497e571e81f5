// A 1080p filter onto an X server beside OpenCV's imshow, and into a movie beside FFmpeg alone.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import x11 from "x11";
import { startXvfb } from "../devices/xvfb.js";
import { at, COMMAND, gridpatch, inTurns, picture, table, timed, written } from "./support.mjs";

const SECONDS = 2;
const WARM_UP_FRAMES = 10;
/** A frame is counted when the server reports that it has drawn this pixel, so a dropped one is not. */
const SPOT = 1000;

const OPENCV = `
import sys, cv2, numpy as np
src = cv2.imread(sys.argv[1])
out, kernel = np.empty_like(src), np.float32([[0, -1, 0], [-1, 5, -1], [0, -1, 0]])
cv2.namedWindow("w", cv2.WINDOW_GUI_NORMAL | cv2.WINDOW_AUTOSIZE)
while True:
    cv2.imshow("w", cv2.filter2D(src, -1, kernel, out))
    cv2.pollKey()
`;

async function framesASecond(flags, program, ...args) {
  const server = await startXvfb("2048x1200x24", ...flags);
  const { client, screen } = await promisify(x11.createClient)({ display: server.env.DISPLAY });
  const damage = await promisify(client.require.bind(client))("damage");
  damage.Create(client.AllocID(), screen[0].root, damage.ReportLevel.RawRectangles);
  let frames = 0;
  client.on("event", ({ area: { x, y, w, h } = {} }) => {
    if (x <= SPOT && SPOT < x + w && y <= SPOT && SPOT < y + h) frames++;
  });
  const child = spawn(program, args, { env: server.env, stdio: "ignore" });
  const exited = once(child, "exit");
  while (frames < WARM_UP_FRAMES && child.exitCode === null) await sleep(10);
  const before = frames;
  const milliseconds = await timed(() => sleep(SECONDS * 1000));
  const rate = ((frames - before) * 1000) / milliseconds;
  child.kill();
  await exited;
  client.terminate();
  await server.stop();
  return rate;
}

async function windows(path) {
  const ours = (kind, period, flags = []) => {
    const text = `[loadbang] -> [#in "${path}"] -> frame:1
      tick = [metro ${period}] -> frame = [#store] -> [sharpen] -> [#out ${kind}]
      tick <- 1`;
    return framesASecond(flags, process.execPath, COMMAND, "run", written("show.gp", text));
  };
  const NO_SHM = ["-extension", "MIT-SHM"];
  const [peer, ...rates] = await inTurns(
    3,
    () => framesASecond([], "/usr/bin/python3", "-c", OPENCV, path),
    () => ours("x11", 1),
    () => ours("x11", 1000 / 60),
    () => ours("x11", 1, NO_SHM),
    () => ours("sdl", 1),
  );
  const names = ["x11", "x11, with a metro at 60 a second", "x11 without MIT-SHM", "sdl"];
  table(
    ["sharpen at 1080p into", "Frames on the screen a second", "Times OpenCV"],
    [["OpenCV's imshow", peer, 1], ...rates.map((rate, i) => [names[i], rate, rate / peer])],
  );
}

async function movies(path) {
  const FRAMES = 300;
  const ffmpeg = (...args) => execFileSync("ffmpeg", ["-v", "error", "-y", ...args]);
  const encoding = ["-c:v", "libx264", "-crf", "18", "-preset", "veryfast", "-pix_fmt", "yuv420p"];
  ffmpeg("-loop", "1", "-i", path, "-vf", "scroll=h=0.002", "-frames:v", `${FRAMES}`, ...encoding, at("in.mp4"));
  const [peer, ours] = await inTurns(
    7,
    () => timed(() => ffmpeg("-i", at("in.mp4"), "-vf", "format=rgb24,negate", ...encoding, at("peer.mp4"))),
    () => timed(() => gridpatch("apply", "negative", at("in.mp4"), at("ours.mp4"))),
  );
  const row = (name, milliseconds) => [name, (FRAMES * 1000) / milliseconds, peer / milliseconds];
  table(
    ["negative of 1080p H.264", "Frames a second", "Times FFmpeg"],
    [row("FFmpeg alone, in RGB", peer), row("apply", ours)],
  );
}

export default async () => {
  const path = picture(1080, 1920);
  await windows(path);
  console.log();
  await movies(path);
};
