// Every class and flag that names a file has four guards: the file is never overwritten while it is an input, --resume
// sees it change, a worker's --root confines it, and naming it again reads it again.
import { copyFileSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { writeFile } from "../../formats/io/output.ts";
import { Grid } from "../../index.ts";
import { classes } from "../../objects/index.ts";
import { startRedis, startWorker, submit } from "../batch/redis.js";
import { ffmpeg, sine, synthesise } from "../sound/support.js";
import { folderWith, gridpatch, ROOT } from "../support/command.js";
import { freePort } from "../support/network.js";
import { observed } from "../support/patch.js";
import { contentsOf, pgm } from "./support.js";

const PICTURE = Buffer.concat([Buffer.from("P6\n24 24\n255\n"), Buffer.alloc(24 * 24 * 3, 100)]);
const FONTS = join(ROOT, "node_modules/dejavu-fonts-ttf/ttf");
const picture = (path, version) => writeFileSync(path, pgm(50 + version));

/**
 * For each class: a file of its kind in one of two versions, the box and the message that name it, and for a source,
 * what makes it give something.
 */
const READERS = {
  "#in": { suffix: "pgm", make: picture, box: "#in FILE", again: "open", ask: ["bang"] },
  "#camera": { suffix: "pgm", make: picture, box: "#camera, open FILE", again: "open", ask: ["bang"] },
  "#movie": { suffix: "pgm", make: picture, box: "#movie FILE", again: "open", ask: ["bang"] },
  "#sound": {
    suffix: "wav",
    make: (path, version) => synthesise(path, sine(100 + 3000 * version), 0.2, 8000),
    box: "#sound FILE",
    again: "open",
    ask: ["bang"],
    before: ["seek", 0.1],
  },
  "#overlay": { suffix: "pgm", make: picture, box: "#overlay FILE", again: "file" },
  "#lut": {
    suffix: "cube",
    make: (path, version) => writeFileSync(path, `LUT_1D_SIZE 2\n0 0 0\n1 1 ${version}\n`),
    box: "#lut FILE",
    again: "file",
  },
  "#text": {
    suffix: "ttf",
    make: (path, version) => copyFileSync(join(FONTS, ["DejaVuSans.ttf", "DejaVuSerif-Bold.ttf"][version]), path),
    box: "#text W, size 0.8, font FILE",
    again: "font",
  },
};
const WRITERS = { "#out": "#out FILE", "#window": "#window, open FILE" };

const boxFor = (text, path) => `[${text.replace("FILE", JSON.stringify(path))}]`;
/** A filter that uses the file, and passes its own picture on. */
const filterFor = ({ box, ask }, path) =>
  `in = [inlet] -> [outlet]\nin -> ${ask ? "[t b] -> " : ""}${boxFor(box, path)} -> [t b]\n`;

beforeEach(() => process.chdir(folderWith({ "in.ppm": PICTURE })));

test("every class that names a file is covered here", () => {
  const namesFile = ({ settings = {}, messages = {}, usage = "" }) =>
    Object.values(settings).some(({ initial }) => Object.keys(initial ?? {}).join() === "name") ||
    Object.keys(settings).some((name) => /file|path|folder/.test(name)) ||
    /FILE|^(open|load|read|write) /m.test([usage, ...Object.keys(messages)].join("\n"));
  const found = [...classes.families.values()].flat().filter(namesFile);
  expect([...found.map(({ name }) => name), "#camera", "#window"].sort()).toEqual(
    Object.keys({ ...READERS, ...WRITERS }).sort(),
  );
});

describe.each(Object.entries(READERS))("the file of %s", (_, reader) => {
  const { suffix, make, box, again, ask, before } = reader;
  const name = `file.${suffix}`;

  test("is read again when it is named again", () => {
    make(name, 0);
    const { patch, problems } = observed(`x = ${boxFor(box, name)}`);
    const seen = [];
    onTestFinished(() => patch.close());
    patch.listen("x", (grid) => seen.push([...grid.numbers()].join()));
    const look = () => {
      if (before) patch.send("x", before);
      patch.send("x", ask ?? Grid.of([24, 24, 3], [100]));
    };
    for (const version of [0, 0, 1]) {
      make(name, version);
      patch.send("x", [again, name]);
      look();
    }
    expect([problems, seen[0] === seen[1], seen[1] === seen[2]]).toEqual([[], true, false]);
  });

  test("is not overwritten by a result, and --resume sees it change", () => {
    make(name, 0);
    writeFileSync("uses.gp", filterFor(reader, name));
    const before = contentsOf(".");
    expect(gridpatch(["apply", "uses.gp", "in.ppm", name, "--format", "ppm"]).stderr).toContain("is an input");
    expect(contentsOf(".")).toEqual(before);
    const statusOf = () =>
      JSON.parse(
        gridpatch(["batch", "uses.gp", "in.ppm", "-o", "out", "--jobs", "1", "--resume", "--report", "-"]).stdout,
      ).status;
    const statuses = [statusOf(), statusOf()];
    make(name, 1);
    expect([...statuses, statusOf()]).toEqual(["done", "unchanged", "done"]);
  });
});

test.each(Object.entries(WRITERS))("%s does not overwrite the file of any reader", (_, writer) => {
  for (const [className, reader] of Object.entries(READERS)) {
    // A patch may filter in place what #in reads, which has tests of its own.
    if (className === "#in" || className === "#camera") continue;
    const name = `${className.slice(1)}.${reader.suffix}`;
    reader.make(name, 0);
    const before = readFileSync(name);
    const { patch, problems } = observed(`x = ${boxFor(reader.box, name)}\nout = [${writer.split(/[ ,]/)[0]}]`);
    patch.send("x", reader.ask ?? Grid.of([24, 24, 3], [100]));
    patch.send("out", ["open", "ppm", "file", name]);
    patch.send("out", Grid.of([1, 1, 3], [0]));
    expect(() => writeFile(name, [])).toThrow("would overwrite the input");
    patch.close();
    expect([className, problems.length, readFileSync(name).equals(before)]).toEqual([className, 1, true]);
  }
});

test("a worker lets no class out of its root, and opens no stream or camera", async () => {
  const [root, outside] = [process.cwd(), folderWith()];
  const redis = await startRedis();
  await startWorker(redis, root);
  const port = await freePort();
  let calls = 0;
  const receiver = createServer((peer) => peer.destroy(void calls++)).listen(port, "127.0.0.1");
  onTestFinished(() => receiver.close());
  const filters = Object.entries(READERS).map(([className, reader]) => {
    const path = join(outside, `${className.slice(1)}.${reader.suffix}`);
    reader.make(path, 0);
    return filterFor(reader, path);
  });
  const targets = [join(outside, "made.ppm"), "/dev/video0"];
  for (const box of Object.values(WRITERS)) filters.push(...targets.map((path) => filterFor({ box }, path)));
  const before = contentsOf(outside);
  for (const filter of filters) {
    writeFileSync("uses.gp", filter);
    const batch = submit(redis, root, "uses.gp", "in.ppm", "-o", "out");
    expect([filter, await batch.exited, batch.output.stderr]).toEqual([
      filter,
      1,
      expect.stringContaining("outside the worker's --root"),
    ]);
  }
  writeFileSync("uses.gp", filterFor({ box: "#out mp4 file FILE" }, `rtmp://127.0.0.1:${port}/live/key`));
  // To a worker an address is only the name of a file in its root.
  expect(await submit(redis, root, "uses.gp", "in.ppm", "-o", "other").exited).toBe(0);
  expect(existsSync(`rtmp:/127.0.0.1:${port}/live/key`)).toBe(true);
  const batch = submit(redis, root, "negative", "in.ppm", "-o", folderWith());
  expect([await batch.exited, batch.output.stderr]).toEqual([
    1,
    expect.stringContaining("outside the worker's --root"),
  ]);
  expect([contentsOf(outside), existsSync("out/in.ppm"), calls]).toEqual([before, false, 0]);
});

describe("the flags", () => {
  /** Each tries to make a flag's file be another that the command reads. `--path` and `--root` name folders to look in. */
  const CLASHES = {
    "run --record": "run shows.gp --fast --duration 40 --record clip.mkv",
    "apply --table": "apply uses.gp in.ppm out.ppm --table look.csv",
    "apply --report": "apply uses.gp in.ppm out.ppm --report look.csv",
    "batch --table": "batch uses.gp in.ppm -o out --table look.csv",
    "batch --report": "batch uses.gp in.ppm -o out --report look.csv",
    "batch --output": "batch lays.gp sub/in.ppm --output .",
    "graph --output": "graph uses.gp --output uses.gp --format dot",
    "convert --output": "convert old.pd --output old.pd",
    "export --output": "export uses.gp --output look.csv",
    "--plugin": "apply negative in.ppm plug.mjs --format ppm --plugin plug.mjs",
  };

  test("that name a file are all covered here", () => {
    const help = (...words) => gridpatch([...words, "--help"]).stdout;
    const commands = Array.from(
      help()
        .split("Commands:")[1]
        .matchAll(/^ {2}([a-z]+)/gm),
      ([, name]) => name,
    );
    const flags = commands.flatMap((command) =>
      Array.from(help(command).matchAll(/(--[a-z-]+) <(?:file|dir|folder|path|target|pattern)>/g), ([, flag]) =>
        ["--plugin", "--path", "--root"].includes(flag) ? flag : `${command} ${flag}`,
      ),
    );
    expect([...new Set(flags)].sort()).toEqual([...Object.keys(CLASHES), "--path", "--root"].sort());
  });

  test.each(Object.entries(CLASHES))("%s overwrites no input", (_, line) => {
    const files = {
      "uses.gp": "in = [inlet] -> [#lut look.csv] -> [outlet]\nin -> [#dim] -> [column size]\n",
      "look.csv": "LUT_1D_SIZE 2\n0 0 0\n1 1 1\n",
      "lays.gp": "[inlet] -> [#overlay in.ppm] -> [outlet]\n",
      "shows.gp": "[metro 40, 1] -> [#movie clip.mkv] -> [#out window]\n",
      "old.pd": "#N canvas 0 0 100 100 10;\n#X obj 10 10 print;\n",
      "plug.mjs": "\n",
      "in.ppm": PICTURE,
      "sub/in.ppm": PICTURE,
    };
    process.chdir(folderWith(files));
    if (line.includes("clip.mkv")) ffmpeg("-f", "lavfi", "-i", "testsrc=s=32x32:d=0.08", "clip.mkv");
    const read = () => [...Object.keys(files), "clip.mkv"].filter(existsSync).map((name) => readFileSync(name, "hex"));
    const before = read();
    const { status, stderr } = gridpatch(line.split(" "));
    expect([status > 0, read()], stderr).toEqual([true, before]);
  });
});
