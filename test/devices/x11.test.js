import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import x11 from "x11";
import { axis, Grid, select } from "../../index.ts";
import { folderWith, gridpatch, start, startGridpatch } from "../support/command.js";
import { box, display, distance, eventually, flat, manualPatch, noise, pixelAt } from "./support.js";

const part = (picture, rows, columns, y = 0, x = 0) =>
  select(picture, [axis(rows, { start: y, edge: "zero" }), axis(columns, { start: x, edge: "zero" })]);

/** What is left of a picture in so many bits of red, green and blue. */
function quantised(picture, bits) {
  const level = (value, i) => Math.round(((value >> (8 - bits[i % 3])) * 255) / (2 ** bits[i % 3] - 1));
  return Grid.of(picture.dims, Array.from(picture.numbers(), level));
}

async function overTcp(server) {
  const relay = start(process.execPath, [join(import.meta.dirname, "relay.mjs"), server.number]);
  await once(relay.stdout, "data");
  return `remote 127.0.0.1 ${Number(relay.output.stdout)}`;
}

/** Another program's connection, and a window of its own. */
async function otherProgram(server, depth = 24) {
  const setup = await new Promise((resolve, reject) =>
    x11.createClient({ display: server.env.DISPLAY }, (error, made) => (error ? reject(error) : resolve(made))),
  );
  const { client } = setup;
  onTestFinished(() => void client.on("error", () => {}).stream.destroy());
  const { root, depths } = setup.screen[0];
  const { vid } = Object.values(depths[depth]).find((visual) => visual.class === 4);
  const [id, colormap] = [client.AllocID(), client.AllocID()];
  client.CreateColormap(colormap, root, vid, 0);
  const values = { colormap, borderPixel: 0, backgroundPixel: 0, eventMask: x11.eventMask.ButtonPress };
  client.CreateWindow(id, root, 300, 200, 41, 30, 0, depth, 1, vid, values);
  client.MapWindow(id);
  await client.sync();
  return { client, id };
}

const segmentsIn = ({ child }) => readFileSync(`/proc/${child.pid}/maps`, "utf8").includes("/dev/shm/gridpatch-");

describe.each([
  [24, [8, 8, 8]],
  [16, [5, 6, 5]],
  [15, [5, 5, 5]],
  [8, [3, 3, 2]],
])("at depth %i", (depth, bits) => {
  test.each(["local", "remote"])("a %s window shows and captures what its bits can hold", async (way) => {
    const server = await display(`700x500x${depth}`);
    const address = way === "local" ? `local ${server.number}` : await overTcp(server);
    const window = box(`#out x11 ${address}`);
    const id = await server.find();
    const [own, screen] = [box(`#in x11 ${address} ${id}`), box(`#in x11 ${address} root`)];
    for (const [rows, columns] of [
      [1, 1],
      [3, 5],
      [431, 677],
      [17, 2],
    ]) {
      const picture = noise(rows, columns);
      const expected = quantised(picture, bits);
      window.send(picture);
      expect(distance(own.send("bang"), expected)).toBe(0);
      screen.send("out_size", rows, columns);
      expect(distance(screen.send("bang"), expected)).toBe(0);
      await server.shows(id, expected, depth === 24 ? 0 : 1);
    }
    expect(segmentsIn(server)).toBe(way === "local");
    expect([window.problems, own.problems, screen.problems]).toEqual([[], [], []]);
  });
});

test("use_stripes shows 6 bits of one colour along each diagonal", async () => {
  const server = await display("100x100x8");
  const picture = noise(9, 13);
  box(`#out x11 local ${server.number} use_stripes`).send(picture);
  const striped = Array.from(quantised(picture, [6, 6, 6]).numbers(), (value, i) => {
    const pixel = Math.floor(i / 3);
    return (Math.floor(pixel / 13) + (pixel % 13)) % 3 === i % 3 ? value : 0;
  });
  await server.shows(await server.find(), Grid.of(picture.dims, striped));
});

test.each([[[]], [["-extension", "MIT-SHM"]]])(
  "a 4K picture arrives whole, on a server with the flags %j",
  async (flags) => {
    const server = await display("3840x2160x24", ...flags);
    const picture = noise(2160, 3840);
    box(`#out x11 local ${server.number}`).send(picture);
    expect(distance(box(`#in x11 local ${server.number}`).send("bang"), picture)).toBe(0);
    await server.shows(await server.find(), picture);
    expect(segmentsIn(server)).toBe(flags.length === 0);
  },
);

test("grey, alpha, floats and values past 255 show as they would in a file", async () => {
  const server = await display();
  const window = box(`#out x11 local ${server.number}`);
  const id = await server.find();
  for (const [picture, colour] of [
    [Grid.of([2, 2], [7]), [7, 7, 7]],
    [flat(2, 2, 0, 0), [255, 255, 255]],
    [flat(2, 2, 255, 0, 0, 128), [255, 127, 127]],
    [flat(2, 2, 257, -1, 3).cast("float32"), [255, 0, 3]],
  ]) {
    window.send(picture);
    await server.shows(id, flat(2, 2, ...colour));
  }
  window.send(flat(2, 2, 1, 2, 3, 4, 5));
  window.send(flat(1, 40000, 1));
  expect(window.problems).toEqual([expect.stringContaining("[2, 2, 5]"), expect.stringContaining("limit of 32767")]);
});

test("the root window keeps what was drawn after the patch has gone", async () => {
  const server = await display("64x48x24");
  const folder = folderWith({ "a.gp": "[#out x11 here root] <- 48 64 3 # 10 200 30, close" });
  expect(gridpatch(["run", "a.gp"], { cwd: folder, env: server.env })).toMatchObject({ status: 0, stderr: "" });
  expect(distance(server.shot(), flat(48, 64, 10, 200, 30))).toBe(0);
});

test.each([24, 32])("another program's window of depth %i is drawn in, captured and heard", async (depth) => {
  const server = await display();
  const { client, id } = await otherProgram(server, depth);
  const window = box(`#out x11 local ${server.number} 0x${id.toString(16)}`);
  const camera = box(`#in x11 local ${server.number} ${id}`);
  const picture = noise(50, 50);
  window.send(picture);
  expect(distance(camera.send("bang"), part(picture, 30, 41))).toBe(0);
  await eventually(() => distance(part(server.shot(), 30, 41, 200, 300), part(picture, 30, 41))).toBe(0);
  server.input("mousemove 305 207");
  await eventually(() => window.heard).toEqual(["position 7 5 0"]);
  client.DestroyWindow(id);
  await eventually(() => window.problems).toEqual([expect.stringContaining("the window was closed")]);
  camera.send("bang");
  expect(camera.problems).toEqual([expect.stringContaining(`there is no window 0x${id.toString(16)}`)]);
});

test("a capture is black where it lies outside the window or off the screen", async () => {
  const server = await display();
  const picture = noise(20, 30);
  box(`#out x11 local ${server.number}, move -5 -7`).send(picture);
  const camera = box(`#in x11 local ${server.number} ${await server.find()}, out_size 25 40`);
  expect(distance(camera.send("bang"), part(part(picture, 15, 23, 5, 7), 25, 40, -5, -7))).toBe(0);
});

test("a window that was covered is drawn again", async () => {
  const server = await display();
  const picture = noise(300, 400);
  box(`#out x11 local ${server.number}`).send(picture);
  const id = await server.find();
  await server.shows(id, picture);
  server.input(`windowunmap --sync ${id} windowmap --sync ${id}`);
  await server.shows(id, picture);
});

test("fullscreen puts the picture in the middle, and positions stay the picture's", async () => {
  const server = await display();
  const window = box(`#out x11 local ${server.number}, move 9 8`);
  const [id, picture] = [await server.find(), noise(80, 40)];
  window.send(picture);
  window.send("fullscreen");
  await server.shows(id, part(picture, 480, 640, -200, -300));
  server.input("mousemove 303 204");
  await eventually(() => window.heard.at(-1)).toBe("position 4 3 0");
  window.send("fullscreen", 0);
  await server.shows(id, picture);
  expect(server.geometry(id)).toEqual([80, 40, 9, 8]);
});

test("cursors are the glyphs of the cursor font, or none", async () => {
  const server = await display();
  const { client } = await otherProgram(server);
  const fixes = await new Promise((resolve) => client.require("fixes", (_, extension) => resolve(extension)));
  const cursor = () =>
    new Promise((resolve) =>
      fixes.GetCursorImage((_, image) => resolve(JSON.stringify({ ...image, cursorSerial: 0 }))),
    );
  const window = box(`#out x11 local ${server.number}`);
  const id = await server.find();
  server.input("mousemove 20 20");
  for (const shape of [0, 17, 63]) {
    const [font, glyph] = [client.AllocID(), client.AllocID()];
    client.OpenFont(font, "cursor");
    client.CreateGlyphCursor(
      glyph,
      font,
      font,
      2 * shape,
      2 * shape + 1,
      { R: 0, G: 0, B: 0 },
      { R: 65535, G: 65535, B: 65535 },
    );
    client.ChangeWindowAttributes(id, { cursor: glyph });
    const expected = await cursor();
    window.send("hidecursor");
    await eventually(cursor).toMatch(/"width":1,"height":1/);
    window.send("setcursor", shape);
    await eventually(cursor).toBe(expected);
  }
  expect(window.problems).toEqual([]);
});

test("the window manager's close button closes a window", async () => {
  const server = await display();
  const { client } = await otherProgram(server);
  const window = box(`#out x11 local ${server.number}`);
  const id = await server.find();
  const atom = (name) => new Promise((resolve) => client.InternAtom(false, name, (_, number) => resolve(number)));
  client.SendClientMessage(id, id, await atom("WM_PROTOCOLS"), 32, [await atom("WM_DELETE_WINDOW")], 0);
  await eventually(() => window.problems).toEqual([expect.stringContaining("the window was closed")]);
  expect(window.patch.session.holds).toBe(0);
});

test.each(["local", "remote"])("a %s server that is stuck costs frames, and neither time nor memory", async (way) => {
  const server = await display("1920x1080x24");
  const window = box(`#out x11 ${way === "local" ? `local ${server.number}` : await overTcp(server)}`);
  const [id, picture] = [await server.find(), noise(1080, 1920)];
  window.send(picture);
  await server.shows(id, picture);
  server.child.kill("SIGSTOP");
  const before = process.memoryUsage.rss();
  for (let frame = 0; frame < 200; frame++) window.send(picture.op("+", frame));
  // The frames come to 1,660 MB.
  expect(process.memoryUsage.rss() - before).toBeLessThan(150e6);
  server.child.kill("SIGCONT");
  await server.shows(id, picture.op("+", 199).op("min", 255));
  expect(window.problems).toEqual([]);
});

test("what cannot be opened is an error that says why", async () => {
  const server = await display();
  const problemOf = (text) => box(text).problems.join();
  expect(problemOf(`#out x11 local ${server.number} 0x123456`)).toContain("there is no window 0x123456");
  expect(problemOf("#out x11 local")).toContain("expected x11 [here | local N | remote HOST N]");
  expect(problemOf(`#in x11 local ${server.number} roof`)).toContain("got x11 local");
  const relay = start(process.execPath, [join(import.meta.dirname, "relay.mjs"), server.number]);
  await once(relay.stdout, "data");
  const address = `remote 127.0.0.1 ${Number(relay.output.stdout)}`;
  await server.stop();
  expect(problemOf(`#out x11 ${address}`)).toContain("cannot reach the X server at 127.0.0.1:");
  relay.kill();
  await relay.exited;
  expect(problemOf(`#in x11 ${address}`)).toContain("connection refused");
});

test("a drag through #mouse and #draw_polygon leaves a stroke on the screen", async () => {
  const server = await display();
  const folder = folderWith({ "paint.gp": manualPatch("paint.gp", "gridpatch run paint.gp") });
  const run = startGridpatch(["run", "paint.gp"], { cwd: folder, env: server.env });
  const id = await server.find("Paint");
  await server.shows(id, flat(240, 320, 255, 255, 255));
  const stroke = Array.from({ length: 21 }, (_, i) => [50 + 3 * i, 40 + 5 * i]);
  server.input(
    `mousemove 200 30 mousemove 40 50 mousedown 1 ${stroke.map(([y, x]) => `mousemove ${x} ${y}`).join(" ")} mouseup 1 mousemove 250 200`,
  );
  await eventually(() => pixelAt(server.shot(), 110, 140)).toEqual([200, 0, 0]);
  const screen = server.shot();
  for (const [y, x] of stroke) expect(pixelAt(screen, y, x)).toEqual([200, 0, 0]);
  for (const [y, x] of [
    [30, 200],
    [200, 250],
    [110, 40],
  ])
    expect(pixelAt(screen, y, x)).toEqual([255, 255, 255]);
  run.kill("SIGINT");
  expect([await run.exited, run.output.stderr]).toEqual([130, ""]);
});
