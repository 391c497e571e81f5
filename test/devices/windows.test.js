// What every kind of window does alike, and how `window` chooses among them.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { windowRouting } from "../../formats/devices/windows/routing.ts";
import { readGrid } from "../../index.ts";
import { folderWith, gridpatch, startGridpatch } from "../support/command.js";
import { box, display, distance, eventually, flat, noise, pixelAt } from "./support.js";

const NO_DISPLAY = { DISPLAY: "", WAYLAND_DISPLAY: "", SDL_VIDEODRIVER: "none", GRIDPATCH_WINDOW: "" };

afterEach(() => vi.unstubAllEnvs());

async function here() {
  const server = await display();
  vi.stubEnv("DISPLAY", server.env.DISPLAY);
  return server;
}

describe.each(["x11", "sdl"])("%s", (kind) => {
  test("takes the size of each picture, and obeys its messages", async () => {
    const server = await here();
    // SDL sets a border only where a window manager has made this name known.
    server.run("xprop", "-root", "-f", "_MOTIF_WM_HINTS", "32c", "-set", "_MOTIF_WM_HINTS", 0);
    const window = box(
      `#out ${kind}, title Café 2 ☕, move 30 50, out_size 100 120, border 0, hidecursor, setcursor 30`,
    );
    const id = await server.find("Caf.* 2 .*");
    await eventually(() => server.geometry(id)).toEqual([100, 120, 30, 50]);
    expect(server.run("xprop", "-id", id, "-f", "_NET_WM_NAME", "8x", "_NET_WM_NAME")).toContain(
      "0xc3, 0xa9, 0x20, 0x32, 0x20, 0xe2",
    );
    expect(server.run("xprop", "-id", id, "_MOTIF_WM_HINTS")).toContain("0x2, 0x0, 0x0");
    for (const picture of [noise(1, 1), noise(333, 501), noise(7, 3)]) {
      window.send(picture);
      await server.shows(id, picture);
    }
    expect(window.problems).toEqual([]);
  });

  test("with autodraw 0, draws only when told", async () => {
    const server = await here();
    const window = box(`#out ${kind}, autodraw 2`);
    const [id, first, second] = [await server.find(), noise(20, 20), noise(20, 20, 3, 2)];
    window.send(first);
    window.send("autodraw", 0);
    window.send(second);
    window.send("title", "Later");
    await server.find("Later");
    await server.shows(id, first);
    window.send("draw");
    await server.shows(id, second);
  });

  test("reports the pointer and the keys, with the state after each", async () => {
    const server = await here();
    const window = box(`#out ${kind}, move 10 20, title Ready`);
    const id = await server.find("Ready");
    await eventually(() => server.geometry(id).slice(2)).toEqual([10, 20]);
    server.input(`windowfocus --sync ${id} mousemove 24 13`);
    await eventually(() => window.heard.at(-1)).toBe("position 3 4 0");
    const gives = async (words, ...events) => {
      window.heard.length = 0;
      server.input(words);
      await eventually(() => window.heard).toEqual(events);
    };
    await gives("mousedown 1 mousemove 26 15 mouseup 1", "position 3 4 256", "position 5 6 256", "position 5 6 0");
    await gives("click 2 click 3", "position 5 6 512", "position 5 6 0", "position 5 6 1024", "position 5 6 0");
    await gives("click 4 click 5", "position 5 6 2048", "position 5 6 0", "position 5 6 4096", "position 5 6 0");
    for (const name of ["a", "5", "space", "Return", "Left", "Prior", "F11", "comma"]) {
      const reported = name === "5" ? "D5" : name;
      await gives(`key ${name}`, `keypress 5 6 0 ${reported}`, `keyrelease 5 6 0 ${reported}`);
    }
    for (const [name, bit] of [
      ["Shift_L", 1],
      ["Control_L", 4],
      ["Alt_L", 8],
    ])
      await gives(
        `keydown ${name} key 38 keyup ${name}`,
        ...[
          `keypress 5 6 ${bit} ${name}`,
          `keypress 5 6 ${bit} a`,
          `keyrelease 5 6 ${bit} a`,
          `keyrelease 5 6 0 ${name}`,
        ],
      );
    await gives("key Caps_Lock", "keypress 5 6 2 Caps_Lock", "keyrelease 5 6 2 Caps_Lock");
    server.input("key Caps_Lock");
    await eventually(() => window.heard.at(-1)).toBe("keyrelease 5 6 0 Caps_Lock");
  });

  test("a closed window, and then a lost server, are errors of their own boxes", async () => {
    const server = await display();
    const patch = `
      tick = [metro 20, 1] -> count = [f] -> [+ 1] -> count:1
      count -> [print]
      count -> picture = [#redim (30 30 3)] -> [#out ${kind}, title One, move 0 0]
      picture -> [#out ${kind}, title Two, move 0 100]`;
    const run = startGridpatch(["run", "a.gp"], { cwd: folderWith({ "a.gp": patch }), env: server.env });
    const [one, two] = [await server.find("One"), await server.find("Two")];
    const goesOn = (look) => {
      const before = look();
      return eventually(look).not.toEqual(before);
    };
    server.input(`${kind === "x11" ? "windowclose" : "windowkill"} ${one}`);
    await eventually(() => run.output.stderr).toMatch(
      /title One.*: (the window was closed|SDL has lost its display)\n$/,
    );
    await goesOn(() => pixelAt(server.shot(two), 0, 0));
    await server.stop();
    await eventually(() => run.output.stderr).toMatch(/title Two.*lost/);
    await goesOn(() => run.output.stdout.length);
    run.kill("SIGINT");
    expect(await run.exited).toBe(130);
    expect(run.output.stderr).not.toMatch(/internal|\n +at /);
  });

  test("keeps a run going, and leaves nothing behind when that is killed", async () => {
    const server = await display();
    const run = startGridpatch(["run", "a.gp"], {
      cwd: folderWith({ "a.gp": `[#out ${kind}] <- 9 9 3 # 1 2 3` }),
      env: server.env,
    });
    await server.shows(await server.find(), flat(9, 9, 1, 2, 3));
    run.kill("SIGKILL");
    expect(await run.exited).toBe("SIGKILL");
    await eventually(() => server.run("xwininfo", "-root", "-children")).toContain(" 0 children");
  });
});

test("window, quartz and a size as arguments all open a window", async () => {
  const server = await here();
  for (const [text, isSdl] of [
    ["window", false],
    ["quartz", true],
    ["50 60", false],
  ]) {
    const window = box(`#out ${text}, title Mine`);
    const id = await server.find("Mine");
    expect(server.run("xprop", "-id", id, "WM_CLASS").includes("Gridpatch")).toBe(!isSdl);
    await eventually(() => server.geometry(id).slice(0, 2)).toEqual(text === "50 60" ? [50, 60] : [240, 320]);
    window.send("close");
  }
});

test("#window opens, closes, and opens again after the user has closed it", async () => {
  const server = await here();
  const window = box("#window My view, move 12 34");
  window.patch.send("x:1", 1);
  const id = await server.find("My view");
  await eventually(() => server.geometry(id).slice(2)).toEqual([12, 34]);
  server.input(`windowclose ${id}`);
  await eventually(() => window.problems).toEqual([expect.stringContaining("the window was closed")]);
  window.patch.send("x:1", 1);
  window.send(noise(4, 4));
  await server.shows(await server.find("My view"), noise(4, 4));
  window.patch.send("x:1", 0);
  window.send(noise(4, 4));
  await eventually(() => server.run("xwininfo", "-root", "-children")).toContain(" 0 children");
  expect(window.problems).toHaveLength(1);
});

test("without an X server, window is SDL's if that has a driver", () => {
  for (const [name, value] of Object.entries({ ...NO_DISPLAY, SDL_VIDEODRIVER: "dummy" })) vi.stubEnv(name, value);
  const cwd = folderWith({ "a.gp": "out = [#out window] -> [print]\nout <- 2 2 3 # 9, close" });
  expect(gridpatch(["run", "a.gp"], { cwd })).toMatchObject({ status: 0, stdout: "print: bang\n", stderr: "" });
});

test("without a display, window goes to the live view, or says what to do", () => {
  for (const [name, value] of Object.entries(NO_DISPLAY)) vi.stubEnv(name, value);
  expect(box("#out window").problems).toEqual([expect.stringMatching(/DISPLAY is not set.*--view.*GRIDPATCH_WINDOW/)]);
  const shown = [];
  windowRouting.openInView = () => ({ write: (picture) => shown.push(picture), close() {} });
  onTestFinished(() => void delete windowRouting.openInView);
  const window = box("#out window, title A, frobnicate 1, setcursor 64");
  window.send(flat(2, 2, 9));
  expect(distance(shown[0], flat(2, 2, 9, 9, 9))).toBe(0);
  expect(window.problems).toEqual([
    expect.stringContaining("warning: unknown message frobnicate"),
    expect.stringContaining("from 0 to 63 for setcursor, got 64"),
  ]);
  vi.stubEnv("GRIDPATCH_WINDOW", "x12");
  expect(box("#out window").problems).toEqual([expect.stringContaining("in GRIDPATCH_WINDOW, got x12")]);
});

describe("--record", () => {
  const kinds = ["window", "x11", "sdl", "quartz", "terminal", "aalib", "2 2"];
  const patch = kinds.map((kind, i) => `[#out ${kind}, title A] <- 2 2 1 # ${10 * i}, close`).join("\n");
  const record = (name, text = patch) => {
    const cwd = folderWith({ "a.gp": text });
    expect(gridpatch(["run", "a.gp", "--record", name], { cwd, env: NO_DISPLAY })).toMatchObject({
      status: 0,
      stdout: "",
      stderr: "",
    });
    return cwd;
  };

  test("numbers what every window would show from 0, and needs no display", () => {
    const out = join(record("out/%04d.ppm"), "out");
    expect(readdirSync(out)).toEqual(kinds.map((_, i) => `000${i}.ppm`));
    for (const i of kinds.keys())
      expect(distance(readGrid(join(out, `000${i}.ppm`)), flat(2, 2, 10 * i, 10 * i, 10 * i))).toBe(0);
  });

  test("writes only what is drawn", () => {
    const cwd = record("%d.pgm", "[#out window, autodraw 0] <- 1 1 1 # 10, 1 1 1 # 20, draw, 1 1 1 # 30");
    expect(readdirSync(cwd)).toEqual(["0.pgm", "a.gp"]);
    expect(readFileSync(join(cwd, "0.pgm")).at(-1)).toBe(20);
  });

  test("writes a movie", () => {
    const movie = box(`#in ${join(record("all.mkv"), "all.mkv")}`);
    movie.send("get", "frames");
    expect(movie.heard).toEqual([`frames ${kinds.length}`]);
  });
});

test("doctor says what is there, and how to get the rest", async () => {
  const server = await display("64x48x16");
  const report = JSON.parse(gridpatch(["doctor", "--json"], { env: server.env }).stdout);
  expect(report.display).toMatchObject({
    x11: { depth: 16, shm: true },
    sdl: { version: expect.stringMatching(/^2\./) },
    window: "x11",
  });
  expect(report.ffmpeg.version).toMatch(/\d\.\d/);
  const { stdout, status } = gridpatch(["doctor"], { env: { ...NO_DISPLAY, PATH: folderWith() } });
  expect(status).toBe(0);
  expect(stdout).toMatch(/^ffmpeg +no: .*apt install ffmpeg$/m);
  expect(stdout).toMatch(/^display +no X11: DISPLAY is not set$/m);
  expect(stdout).toMatch(/^cameras +\S/m);
});
