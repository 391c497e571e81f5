// The live view in Chromium.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { gridpatch, jsonLines, ROOT } from "../support/command.js";
import { newPage, pixelOf, pointAt, viewing } from "./browser.js";
import { served } from "./served.js";
import { LIFE, lifeAfter, OLD_PATCH, soon } from "./support.js";

test("moving a slider changes the picture in a window", async () => {
  const patch =
    "[metro 20, 1] -> [#store (4 4 3 # 1 0 0)] -> gain = [# *] -> [#out window, title Red]\nlevel = [hsl 128 15 0 200] -> [i] -> gain:1";
  const { page, box, textOf } = await viewing({ "a.gp": patch });
  const pixel = pixelOf(page.locator("#stage canvas"));
  await soon(textOf("figcaption")).toContain("Red4 × 4");
  expect(await pixel()).toEqual([0, 0, 0]);
  await pointAt(page, box("level"), 0.5, 0.01);
  await page.mouse.down();
  await pointAt(page, box("level"), 0.5, 0.5);
  await soon(async () => Math.abs((await pixel())[0] - 100)).toBeLessThan(5);
  await pointAt(page, box("level"), 0.5, 1.2);
  await page.mouse.up();
  await soon(pixel).toEqual([200, 0, 0]);
  await soon(textOf("#rate")).toMatch(/^[1-9]\d* fps$/);
});

test("a Game of Life is broken and mended in the editor without losing its world", async () => {
  const text = `${LIFE}alive -> [json world]\n`;
  const { page, apply, box, textOf, printed, code } = await viewing({ "life.gp": text });
  expect(await code()).toBe(text);
  await apply(text.replace("#convolve", "#convolv"));
  await soon(textOf("#verdict")).toMatch(/^Line 3: .*did you mean #convolve\?/);
  await soon(textOf(".cm-lintRange-error")).toBe("#convolv");
  await soon(() => printed().length).toBeGreaterThan(printed().length);

  await apply(text.replace(/rule = .*/, "rule = [#fold + (3 # 0)]"));
  await soon(() => box("rule").locator(".mark").textContent()).toContain("expected dims");
  expect(await page.locator(".failed").count()).toBe(1);
  await apply(text);
  await soon(() => page.locator(".failed").count()).toBe(0);
  await soon(() => printed().length).toBeGreaterThan(printed().length);
  const frames = jsonLines(printed().slice(0, printed().lastIndexOf("\n")));
  expect(frames.map(({ data }) => data)).toEqual(frames.map((_, i) => lifeAfter(i + 1)));
});

test("the page follows its prompt, the pipe and the file, and keeps what is typed in the editor", async () => {
  const { page, enter, box, textOf, child, cwd, code, write } = await viewing({ "a.gp": "a = [f]\n" }, [
    "repl",
    "a.gp",
    "--view",
    "--watch",
  ]);
  await page.fill("#line", "a -> b = [prin");
  await page.press("#line", "Tab");
  await soon(() => page.inputValue("#line")).toBe("a -> b = [print");
  await enter("a -> b = [print");
  await soon(textOf("#sign")).toBe("...");
  await enter("hello]");
  await box("b").waitFor();
  expect(await page.locator(".cord").count()).toBe(1);
  child.stdin.write("a <- 3\ndel b\n");
  await soon(textOf("#log")).toContain("hello: 3");
  await soon(code).toBe("a = [f]\n");

  await write("half = [typed");
  writeFileSync(join(cwd, "a.gp"), "[nope]");
  await soon(textOf("#refusal")).toContain("unknown class nope");
  writeFileSync(join(cwd, "a.gp"), "saved = [f]\n");
  await box("saved").waitFor();
  expect([await page.textContent("#refusal"), await code()]).toEqual(["", "half = [typed"]);
  await page.click("#revert");
  expect(await code()).toBe("saved = [f]\n");
  child.stdin.end();
  await soon(textOf("#refusal")).toContain("The run has ended");
});

test("every control works, and shows what the patch sends it", async () => {
  const controls = {
    tgl: "tgl",
    bng: "bng",
    radio: "vradio 15 1 0 4",
    nbx: "nbx 5 14 0 50",
    atom: "floatatom",
    sym: "symbolatom",
    list: "listbox",
    msg: "msg a b",
    colour: "#color",
    log: "vsl 15 60 1 1000 1",
  };
  const patch = Object.entries(controls).map(([name, text]) => `${name} = [${text}] -> [print ${name}]`);
  const { page, box, enter, printed } = await viewing({ "a.gp": [...patch, "shown = [display]"].join("\n") });
  const prints = (line) => soon(() => printed().trimEnd().split("\n").at(-1)).toBe(line);
  const typeInto = async (name, text) => {
    await box(name).locator("input").fill(text);
    await page.keyboard.press("Enter");
  };
  await page.click("#show-code");
  await box("tgl").click();
  await prints("tgl: 1");
  await box("bng").click();
  await prints("bng: bang");
  await box("radio").getByRole("radio").nth(2).click();
  await prints("radio: 2");
  await typeInto("nbx", "70");
  await prints("nbx: 50");
  await typeInto("sym", "cat");
  await prints("sym: symbol cat");
  await typeInto("list", "1 b");
  await prints("list: 1 b");
  await box("msg").click();
  await prints("msg: a b");
  await box("colour").getByLabel("green").fill("128");
  await prints("colour: 3 # 0 128 0");
  await box("log").locator("input").fill("0.5");
  await prints("log: 31.6228");
  const { x, y } = await box("atom").boundingBox();
  await page.mouse.move(x + 8, y + 8);
  await page.mouse.down();
  await page.mouse.move(x + 8, y - 12);
  await page.mouse.up();
  await prints("atom: 10");

  await page.click("#show-code");
  for (const line of ["tgl <- 0", "radio <- 3", "nbx <- set 7", "msg <- set c", "shown <- 2 # 4 5"]) await enter(line);
  await soon(() => box("shown").locator(".words").textContent()).toBe("2 # 4 5");
  expect(await box("tgl").getByRole("checkbox").isChecked()).toBe(false);
  expect(await box("radio").getByRole("radio").nth(3).isChecked()).toBe(true);
  expect(await box("nbx").locator("input").inputValue()).toBe("7");
  expect(await box("msg").locator(".words").textContent()).toBe("msg c");
});

test.each([
  ["a peephole", "#peephole 100 100", ".box canvas"],
  ["a window", "#out window", "#stage canvas"],
])("%s shows its picture, and sends the pointer and the keys back", async (_, sink, selector) => {
  const { page, printed, enter } = await viewing({ "a.gp": `sink = [${sink}] -> [print -n]\nsink <- 10 10 3 # 9 8 7` });
  const canvas = page.locator(selector);
  await soon(pixelOf(canvas)).toEqual([9, 8, 7]);
  const { x, y, width, height } = await canvas.boundingBox();
  const cell = Math.min(width, height) / 10;
  await page.mouse.click(x + width / 2 + 2.5 * cell, y + height / 2 - 1.5 * cell);
  await page.keyboard.press("5");
  await page.keyboard.press("ArrowLeft");
  const events = [
    "position 3 7 256",
    "position 3 7 0",
    "keypress 3 7 0 D5",
    "keyrelease 3 7 0 D5",
    "keypress 3 7 0 Left",
  ];
  await soon(printed).toContain(events.join("\n"));
  await enter("del sink");
  await soon(() => canvas.count()).toBe(0);
});

test("an array shows what the patch writes and takes a drawing, and each control of a #many works", async () => {
  const patch =
    "ramp = [table ramp 3]\nwrite = [tabwrite ramp]\nread = [tabread ramp] -> [print read]\ncells = [#many tgl 2 2] -> [print cells]";
  const { page, box, enter, printed } = await viewing({ "a.gp": patch });
  const prints = (line) => soon(() => printed().trimEnd().split("\n").at(-1)).toMatch(line);
  const curve = () => box("ramp").locator(".graph path").getAttribute("d");
  const flat = await curve();
  await enter("write <- 0.5 1");
  await soon(curve).not.toBe(flat);
  await pointAt(page, box("ramp").locator(".graph"), 0.75, 0.9);
  const written = await curve();
  await page.mouse.down();
  await page.mouse.up();
  await soon(curve).not.toBe(written);
  await enter("read <- 2");
  await prints(/^read: -0\.[45]/);
  await box("cells").locator(".member").nth(2).click();
  await soon(printed).toMatch(/cells: .*0 0 1 0\n/);
});

test("pointing at a cord shows what flows through it", async () => {
  const { page, textOf } = await viewing({ "a.gp": "[metro 20, 1] -> [#store (20 30 3 # 200 100 0)] -> [t a]" });
  const middle = await page
    .locator(".cord .reach")
    .last()
    .evaluate((path) => {
      const { x, y } = path.getPointAtLength(path.getTotalLength() / 2).matrixTransform(path.getScreenCTM());
      return [x, y];
    });
  await page.mouse.move(...middle);
  await soon(textOf("#tip p")).toBe("dims [20, 30, 3], int32, from 0 to 200");
  await soon(pixelOf(page.locator("#tip canvas"))).toEqual([200, 100, 0]);
  await page.mouse.move(0, 0);
  await page.locator("#tip").waitFor({ state: "hidden" });
});

test("a camera's settings are sliders", async () => {
  const plugin = `export default ({ registerFormat }) => registerFormat({ name: "webcam", summary: "", openReader() {
    const controls = { brightness: 100, contrast: 200 };
    return { controls, close() {}, messages: { contrast([value]) { console.log("contrast", controls.contrast = value); } } };
  } });`;
  const files = { "a.gp": "cam = [#camera, open webcam]", "webcam.mjs": plugin };
  const { box, printed } = await viewing(files, ["run", "a.gp", "--view", "--plugin", "webcam.mjs"]);
  await soon(() =>
    box("cam")
      .locator("input")
      .evaluateAll((all) => all.map((each) => `${each.ariaLabel} ${each.value}`)),
  ).toEqual(["brightness 100", "contrast 200"]);
  await box("cam").locator("input").last().fill("40000");
  await soon(printed).toBe("contrast 40000\n");
});

test("a Pure Data patch is at its saved places, and can be played", async () => {
  const { page, box, printed, textOf } = await viewing({ "old.pd": OLD_PATCH });
  const placeOf = (name) => box(name).evaluate(({ offsetLeft, offsetTop }) => [offsetLeft, offsetTop]);
  expect([await placeOf("hsl1"), await placeOf("msg1")]).toEqual([
    [30, 40],
    [200, 40],
  ]);
  expect([await page.textContent("#comments"), await box("hsl1").locator(".label").textContent()]).toEqual([
    "An <old> patch",
    "gain",
  ]);
  await box("msg1").click();
  await soon(() => box("hsl1").locator("input").inputValue()).toBe("75");
  await box("pd1").click();
  await soon(textOf("#trail")).toBe("old.pdpd inside");
  await page.getByRole("checkbox").click();
  await soon(printed).toBe("level: 75\ninner: 1\n");
  await page.getByRole("button", { name: "old.pd" }).click();
  await soon(() => box("hsl1").locator("input").inputValue()).toBe("75");
});

test("text from a patch stays text, in the page and in a drawing", async () => {
  const markup = "<img src=x onerror=alert(1)>";
  const patch = `say = [msg "${markup}"] -> [display]\nsay -> [print]\nsay -> [f]\n[#out window, title "${markup}"]\nsay <- bang`;
  const { page, textOf, cwd } = await viewing({ "a.gp": patch });
  for (const selector of [".cm-content", ".run-message", "#log", ".failed .mark", ".title"])
    await soon(textOf(selector)).toContain(markup);
  expect(await page.locator("img").count()).toBe(0);
  const drawn = await page.evaluate(
    (svg) => {
      const drawing = new DOMParser().parseFromString(svg, "image/svg+xml");
      return [drawing.querySelectorAll("img, parsererror").length, drawing.querySelector("title").textContent];
    },
    gridpatch(["graph", "a.gp"], { cwd }).stdout,
  );
  expect(drawn).toEqual([0, `msg "${markup}"`]);
});

test("the manual's patch plays, and its toggle stops it", async () => {
  const [, life] = /```gp life.gp\n(.*?)```/s.exec(readFileSync(join(ROOT, "docs/live-coding.md"), "utf8"));
  const { page, box, textOf } = await viewing({ "life.gp": life }, ["repl", "life.gp", "--view"]);
  await soon(textOf("figcaption")).toContain("Life200 × 150");
  const picture = () => page.locator("#stage canvas").evaluate((canvas) => canvas.toDataURL());
  await soon(picture).not.toBe(await picture());
  await box("run").click();
  await soon(textOf("#rate")).toBe("0 fps");
  expect(await page.textContent("#log")).toBe("");
});

test("without its token the page is refused", async () => {
  const { url } = await served({ "a.gp": "[f]" });
  const page = await newPage();
  expect((await page.goto(url.origin)).status()).toBe(403);
  expect(await page.textContent("body")).toContain("with its token");
});
