// The page in Chromium shows what is true, and is comfortable at any size.
import { expect, test } from "vitest";
import { pageAt, pixelOf, pointAt, viewing } from "./browser.js";
import { soon } from "./support.js";

const PIECE = "screen = [#canvas 4 4 10] -> level = [# + 100] -> [#out window]\n";
const PHONE = { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true };

const failedIn = (page) => () =>
  page.locator(".box.failed").evaluateAll((boxes) => boxes.map(({ dataset }) => dataset.name));

/** How many of some elements reach outside another. */
const outside = (page, selector, within) =>
  page.locator(selector).evaluateAll((all, outer) => {
    const room = document.querySelector(outer).getBoundingClientRect();
    const frames = all.map((each) => each.getBoundingClientRect()).filter(({ width }) => width > 0);
    return frames.filter(
      (f) => f.left < room.left || f.right > room.right || f.top < room.top || f.bottom > room.bottom,
    ).length;
  }, within);

test("a box is red until it is mended, whatever else is edited, and a runaway is marked until the next edit", async () => {
  const patch = `${PIECE}size = [nbx] -> scale:1\nscale = [#scale_by]\nstuck = [#store]\nstuck <- bang\ngo = [tgl] -> tick = [metro 50] -> loop = [until] -> [f]\n`;
  const { page, box, enter, textOf, printed } = await viewing({ "a.gp": patch });
  const type = async (text) => {
    await box("size").locator("input").fill(text);
    await page.keyboard.press("Enter");
  };
  await type("-1");
  await soon(failedIn(page)).toEqual(["scale", "stuck"]);
  await enter("level = [# + 50]");
  await soon(pixelOf(page.locator("#stage canvas"))).toEqual([50, 50, 50]);
  expect(await failedIn(page)()).toEqual(["scale", "stuck"]);
  await type("2");
  await soon(failedIn(page)).toEqual(["stuck"]);

  await box("go").click();
  await page.click("#interrupt");
  await soon(() => box("loop").locator(".mark").textContent()).toContain("ran away");
  await soon(textOf("#editor")).toContain("ran away");
  // This leaves the runaway in, so the clock meets it again.
  await enter("extra = [f]");
  await page.click("#interrupt");
  await soon(textOf("#log")).toMatch(/interrupted.*interrupted/s);
  await enter("loop = [t b] -> [print ticking]");
  await soon(printed).toContain("ticking: bang\nticking: bang\n");
  expect(await failedIn(page)()).toEqual(["stuck"]);
});

test("a cord shows its last value, a number box its whole one, and a display stays clear of its neighbour", async () => {
  const patch =
    "n = [floatatom] -> [print n]\nshown = [display]\nbeside = [f]\nn <- 12345.67\nbig = [#for (0 0) (90 90)] -> [t b]\nbig <- bang";
  const { page, box, enter, printed, textOf } = await viewing({ "a.gp": patch });
  for (const [i, text] of ["12345.67", "dims [90, 90, 2], int32"].entries()) {
    const middle = await page
      .locator(".cord .reach")
      .nth(i)
      .evaluate((path) => {
        const { x, y } = path.getPointAtLength(path.getTotalLength() / 2).matrixTransform(path.getScreenCTM());
        return [x, y];
      });
    await page.mouse.move(...middle);
    await soon(textOf("#tip p")).toContain(text);
  }
  const field = box("n").locator("input");
  expect(await field.evaluate(({ value, scrollWidth, clientWidth }) => [value, scrollWidth <= clientWidth])).toEqual([
    "12345.67",
    true,
  ]);
  await field.click();
  for (const key of ["Enter", "5", "Enter", "7", "Enter"]) await page.keyboard.press(key);
  await soon(printed).toMatch(/^n: 12345.7\nn: 12345.7\nn: 5\nn: 7\n$/);

  await enter("shown <- a long message that needs more room");
  await soon(() =>
    box("shown")
      .locator(".words")
      .evaluate((each) => each.textContent !== "" && each.scrollWidth <= each.clientWidth),
  ).toBe(true);
  const overlaps = await page.locator(".box").evaluateAll((all) => {
    const frames = all.map((each) => each.getBoundingClientRect());
    return frames.filter((a) =>
      frames.some((b) => a !== b && a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom),
    );
  });
  expect(overlaps).toEqual([]);
});

test("the projector stays on the first window when its title is changed", async () => {
  const text = `${PIECE.replace("window", "window, title One")}screen -> [# + 200] -> [#out window, title Two]\n`;
  const { page, stageUrl, apply } = await viewing({ "a.gp": text });
  const stage = await pageAt(stageUrl);
  await soon(pixelOf(stage.locator("canvas"))).toEqual([100, 100, 100]);
  await apply(text.replace("One", "First").replace("100", "90"));
  await soon(() => page.locator(".title").allTextContents()).toEqual(["First", "Two"]);
  await soon(pixelOf(stage.locator("canvas"))).toEqual([90, 90, 90]);
});

test("visualizer plays on past its song", async () => {
  const args = ["run", "visualizer", "rows=9", "columns=16", "rate=5", "--view", "--fast"];
  const { enter, printed } = await viewing({}, args);
  await enter("music:3 -> [print end]");
  await soon(printed).toContain("end: bang\nend: bang\n");
});

test("paint rests with no warning, and a click leaves a dot, in Overlay too", async () => {
  const { page, textOf } = await viewing({}, ["run", "paint", "--view"]);
  const canvas = page.locator("#stage canvas");
  const inked = () =>
    canvas.evaluate(
      (each) =>
        each
          .getContext("2d")
          .getImageData(0, 0, each.width, each.height)
          .data.filter((value) => value === 200).length,
    );
  await soon(textOf("#verdict")).toBe("Running, and waiting for an event");
  await canvas.click();
  await soon(inked).toBeGreaterThan(20);
  const oneDot = await inked();
  await page.click("#overlay");
  await pointAt(page, canvas, 0.8, 0.7);
  await page.mouse.down();
  await page.mouse.up();
  await soon(inked).toBeGreaterThan(oneDot);
});

test("all of ripples can be read at 1280 by 800, and the panes can be resized", async () => {
  const { page } = await viewing({}, ["run", "ripples", "--view"], { viewport: { width: 1280, height: 800 } });
  const scale = () =>
    page
      .locator(".box")
      .first()
      .evaluate((box) => box.getBoundingClientRect().width / box.offsetWidth);
  await soon(scale).toBeGreaterThan(0.75);
  expect([await page.locator(".box").count(), await outside(page, ".box", "#patch")]).toEqual([33, 0]);
  for (const [bar, x, y] of [
    ["#code-share", 300, 400],
    ["#patch-share", 700, 200],
  ]) {
    await pointAt(page, page.locator(bar), 0.5, 0.5);
    await page.mouse.down();
    await page.mouse.move(x, y);
    await page.mouse.up();
  }
  const { x, y } = await page.locator("#patch").boundingBox();
  expect([x, y].map((each) => Math.round(each / 10))).toEqual([30, 20]);
  await soon(scale).toBeGreaterThan(1);
  expect(await outside(page, ".box", "#patch")).toBe(0);
});

test("on a phone the tools are in sight, a pinch zooms, the controls suit a finger, and Overlay has Apply", async () => {
  const { page, printed } = await viewing(
    { "a.gp": `${PIECE}on = [tgl] -> [print on]\ngain = [vsl]\n` },
    undefined,
    PHONE,
  );
  expect(await outside(page, "header *, footer *", "body")).toBe(0);
  const sizes = await page
    .locator("#desk :is(button, input)")
    .evaluateAll((all) => all.map((each) => Math.min(each.offsetWidth, each.offsetHeight)));
  expect(sizes).toEqual([44, 44]);
  await page.locator("#desk").getByRole("checkbox").tap();
  await soon(printed).toBe("on: 1\n");

  const width = async () => (await page.locator(".box").first().boundingBox()).width;
  const fitted = await width();
  const { y } = await page.locator("#patch").boundingBox();
  const device = await page.context().newCDPSession(page);
  const fingers = (type, ...xs) =>
    device.send("Input.dispatchTouchEvent", { type, touchPoints: xs.map((x, id) => ({ id, x, y: y + 20 })) });
  await fingers("touchStart", 20, 70);
  await fingers("touchMove", 20, 120);
  await fingers("touchEnd");
  await soon(async () => (await width()) / fitted).toBeCloseTo(2, 1);
  // Chromium may take the first tap after a quick gesture for the end of a fling.
  await soon(() => page.tap("#fit").then(width)).toBeCloseTo(fitted, 0);

  await page.tap("#overlay");
  await page.tap("#apply");
  expect(await outside(page, "header *, footer *", "body")).toBe(0);
});

test("Enter after a whole name breaks the line, formulas complete, a wrong output is marked, and the history lasts", async () => {
  const { page, write, code, enter, textOf } = await viewing({}, ["repl", "--view"]);
  const [number, hint] = await Promise.all(
    [".cm-lineNumbers", ".cm-placeholder"].map((each) => page.locator(each).boundingBox()),
  );
  const hintStart = await page.locator(".cm-placeholder").evaluate((each) => {
    const range = new Range();
    range.selectNodeContents(each);
    return range.getBoundingClientRect().left;
  });
  expect(Math.min(hint.x, hintStart)).toBeGreaterThanOrEqual(number.x + number.width);

  const afterCompletion = async (start, typed, offered) => {
    await write(start);
    await page.keyboard.type(typed);
    await soon(textOf(".cm-tooltip-autocomplete [aria-selected]")).toContain(offered);
    // CodeMirror takes no key for a list that has only just opened.
    await page.waitForTimeout(100);
    await page.keyboard.press("Enter");
    return code();
  };
  expect(await afterCompletion("world = [f]\n[f] -> ", "world", "world")).toBe("world = [f]\n[f] -> world\n");
  expect(await afterCompletion("[#shade ", "smooths", "smoothstep")).toBe("[#shade smoothstep");

  await write("[#canvas] -> [#out widnow]");
  await soon(() => page.locator(".cm-lintRange-error").allTextContents()).toContainEqual(
    expect.stringContaining("widnow"),
  );
  await page.keyboard.press("Control+Enter");
  await soon(textOf("#verdict")).toMatch(/did you mean window\?$/);

  await enter("kept = [f]");
  await page.reload();
  await page.press("#line", "ArrowUp");
  expect(await page.inputValue("#line")).toBe("kept = [f]");
});
