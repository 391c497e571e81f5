// The page's editor in Chromium: the language service, saving, the stage, the camera and runaways.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { pageAt, pixelOf, pointAt, viewing } from "./browser.js";
import { soon } from "./support.js";

const PIECE = "screen = [#canvas 4 4 30] -> level = [# + 100] -> [#out window]\n";

const shown = (page) => pixelOf(page.locator("#stage canvas"));
const word = (page, text) => page.locator(".cm-line").getByText(text, { exact: true });

test("every mistake is marked as it is typed, and Tab completes a class, with its help", async () => {
  const { page, write, code, textOf } = await viewing({ "a.gp": PIECE });
  await write("[#convolv]\n[f] -> -> [f]\n[f] -> nobody\n");
  await soon(() => page.locator(".cm-lintRange-error").count()).toBe(3);
  await write("");
  await page.keyboard.type("[#kalei");
  await soon(textOf(".cm-completionInfo")).toContain("Mirrors one wedge");
  await soon(async () => {
    if ((await code()) === "[#kalei]") await page.keyboard.press("Control+Space");
    await page.waitForTimeout(200);
    await page.keyboard.press("Tab");
    return (await code()).trim();
  }).toBe("[#kaleidoscope]");
  await page.keyboard.type(" ");
  await soon(textOf(".cm-lsp-signature-tooltip")).toContain("sides");
});

test("a comment is as faint as an arrow, and only the arrow is kept on one line", async () => {
  const { page } = await viewing({ "a.gp": "// A count.\n[f] -> [+ 1]\n" });
  const styleOf = (name) =>
    page
      .locator(`.cm-line .${name}`)
      .first()
      .evaluate((span) => {
        const { color, textWrapMode } = getComputedStyle(span);
        return { color, wraps: textWrapMode === "wrap" };
      });
  const arrow = await styleOf("arrow");
  expect([await styleOf("comment"), arrow.wraps]).toEqual([{ color: arrow.color, wraps: true }, false]);
});

test("hovering explains, F12 jumps, F2 renames, and keys comment and format", async () => {
  const { page, code, textOf, write } = await viewing({ "a.gp": "a = [#osc]\nb = [f]\nb -> a:1\n" });
  await word(page, "#osc").hover();
  await soon(textOf(".cm-lsp-hover-tooltip")).toContain("Moving stripes");
  await page.keyboard.press("Control+End");
  await page.keyboard.press("ArrowUp");
  await page.keyboard.press("F12");
  await soon(textOf(".cm-activeLineGutter")).toBe("2");
  await page.keyboard.press("F2");
  await page.locator(".cm-panel input").fill("speed");
  await page.keyboard.press("Enter");
  await soon(code).toBe("a = [#osc]\nspeed = [f]\nspeed -> a:1\n");
  await write("a=[f]->[print]");
  await page.keyboard.press("Shift+Alt+F");
  await soon(code).toBe("a = [f] -> [print]\n");
  await page.keyboard.press("Control+Home");
  await page.keyboard.press("Control+/");
  expect(await code()).toBe("// a = [f] -> [print]\n");
});

test("dragging a number changes the picture, and is one step to undo", async () => {
  const { page, code } = await viewing({ "a.gp": PIECE });
  await soon(shown(page)).toEqual([100, 100, 100]);
  const { x, y } = await word(page, "100").boundingBox();
  await page.mouse.move(x + 5, y + 5);
  await page.mouse.down();
  await page.mouse.move(x + 95, y + 5, { steps: 10 });
  await soon(shown(page)).toEqual([130, 130, 130]);
  await page.mouse.up();
  expect(await code()).toBe(PIECE.replace("100", "130"));
  await page.keyboard.press("Control+z");
  expect(await code()).toBe(PIECE);
});

test("a click on a box selects its text, and the cursor selects a box", async () => {
  const { page, box } = await viewing({ "a.gp": PIECE });
  await box("level").click();
  await soon(() => page.evaluate(() => String(getSelection()))).toBe("[# + 100]");
  await word(page, "#canvas").click();
  await soon(() => page.locator(".box.selected").getAttribute("data-name")).toBe("screen");
});

test("the patch is fitted to its pane again after the cursor has panned it", async () => {
  const { page, box, apply } = await viewing({ "a.gp": `${"[f] -> ".repeat(40)}last = [+ 7]\n` });
  const isInPane = (name) => async () => {
    const [pane, frame] = [await page.locator("#patch").boundingBox(), await box(name).boundingBox()];
    return frame.y >= pane.y && frame.y + frame.height <= pane.y + pane.height;
  };
  await word(page, "7").click();
  await soon(isInPane("last")).toBe(true);
  await apply("first = [f] -> [+ 1]\n\n");
  await soon(isInPane("first")).toBe(true);
});

test("an error at run time marks its line, and the status says that nothing is drawn", async () => {
  const { page, apply, textOf } = await viewing({ "a.gp": PIECE });
  await soon(textOf("#verdict")).toBe("Running");
  await apply(PIECE.replace("-> level = [# + 100]", "\n  -> level = [#inner (2 2 # 1)]"));
  await soon(textOf("#verdict")).toBe("Nothing is being drawn: a box has failed");
  expect(await page.textContent(".cm-line.faulty")).toContain("#inner");
  await apply(PIECE);
  await soon(textOf("#verdict")).toBe("Running");
});

test("Ctrl-S applies and writes the file, with the present values of the controls", async () => {
  const text = `${PIECE}gain = [hsl 128 15 0 200] -> [i] -> level:1\n`;
  const { page, cwd, box, write } = await viewing({ "a.gp": text });
  await pointAt(page, box("gain"), 0.5, 0.5);
  await page.mouse.down();
  await pointAt(page, box("gain"), 0.5, 1.2);
  await page.mouse.up();
  await soon(shown(page)).toEqual([200, 200, 200]);
  await write(text.replace("4 4", "6 6"));
  await page.keyboard.press("Control+s");
  await soon(() => readFileSync(join(cwd, "a.gp"), "utf8")).toMatch(/#canvas 6 6 .*gain <- 200\n/s);
  await soon(() => page.textContent("figcaption")).toContain("6 × 6");
});

test("a draft survives a reload, Revert can be undone, and quitting keeps what is unsaved", async () => {
  const { page, write, apply, code, child, enter, textOf } = await viewing({ "a.gp": PIECE }, [
    "repl",
    "a.gp",
    "--view",
  ]);
  const applied = PIECE.replace("100", "50");
  await apply(applied);
  await soon(shown(page)).toEqual([50, 50, 50]);
  await write("half = [typed");
  await page.reload();
  await soon(code).toBe("half = [typed");
  await page.click("#revert");
  expect(await code()).toBe(applied);
  await page.keyboard.press("Control+z");
  expect(await code()).toBe("half = [typed");
  await enter(".quit");
  await child.exited;
  const files = [...(child.output.stdout + child.output.stderr).matchAll(/kept in (\S+)/g)];
  expect(files.map(([, file]) => readFileSync(file, "utf8"))).toEqual([applied, "half = [typed"]);
  await soon(textOf("#log")).toContain("kept in");
});

test("the projector's address fills the screen with the picture, and the overlay puts the code over it", async () => {
  const { page, stageUrl, apply } = await viewing({ "a.gp": PIECE });
  const stage = await pageAt(stageUrl);
  const canvas = stage.locator("canvas");
  await soon(pixelOf(canvas)).toEqual([100, 100, 100]);
  await apply(PIECE.replace("100", "70"));
  await soon(pixelOf(canvas)).toEqual([70, 70, 70]);
  expect([await canvas.boundingBox(), (await stage.textContent("body")).trim()]).toEqual([
    { x: 0, y: 0, width: 1400, height: 900 },
    "",
  ]);
  await page.keyboard.press("Control+,");
  await soon(async () => (await page.locator("#stage canvas").boundingBox()).width).toBeGreaterThan(1300);
  expect(await word(page, "#canvas").isVisible()).toBe(true);
  await word(page, "#canvas").click();
});

test("#camera falls back on the browser's", async () => {
  const patch = "[metro 50, 1] -> [#camera] -> [#t] -> [#out window]";
  const { page, textOf } = await viewing({ "a.gp": patch }, undefined, { permissions: ["camera"] });
  // Chromium's fake camera films a green card.
  await soon(async () => (await shown(page)()).map((level) => level > 100)).toEqual([false, true, false]);
  await soon(textOf("#verdict")).toBe("Running");
});

test("an empty page offers the gallery's pieces, and one starts at a click", async () => {
  const { page, code, textOf } = await viewing({}, ["repl", "--view"]);
  await page.locator(".piece", { hasText: "aurora" }).click();
  await soon(textOf("figcaption")).toContain("Aurora720 × 1280");
  expect([await code(), await page.isVisible("#gallery")]).toEqual([expect.stringContaining("Northern lights"), false]);
});

test("the page interrupts a runaway, and the piece plays on", async () => {
  const { page, enter, apply, textOf } = await viewing({ "a.gp": `${PIECE}loop = [until] -> [f]\n` });
  await soon(textOf("#rate")).toMatch(/^[1-9]/);
  await enter("loop <- bang");
  await soon(textOf("#rate")).toBe("0 fps");
  await page.click("#interrupt");
  await soon(textOf("#log")).toContain("interrupted");
  await apply(PIECE.replace("100", "30"));
  await soon(shown(page)).toEqual([30, 30, 30]);
  await soon(textOf("#rate")).toMatch(/^[1-9]/);
});

test("Web MIDI reaches ctlin and notein", async () => {
  // Chromium has no virtual ports, so the page is given one through the same interface.
  const beforeLoad = () => {
    window.port = { name: "Knobs" };
    navigator.requestMIDIAccess = async () => ({ inputs: new Map([["0", window.port]]) });
  };
  const patch = "[ctlin 7] -> [print knob]\n[notein] -> [print note]";
  const { page, printed } = await viewing({ "a.gp": patch }, undefined, { beforeLoad });
  await soon(() => page.evaluate(() => typeof window.port.onmidimessage)).toBe("function");
  await page.evaluate(() => {
    for (const bytes of [
      [0xb0, 7, 99],
      [0x90, 60, 1],
    ])
      window.port.onmidimessage({ data: Uint8Array.from(bytes) });
  });
  await soon(printed).toBe("knob: 99\nnote: 60\n");
});

test("a browser that refuses MIDI costs one warning", async () => {
  const { textOf } = await viewing({ "a.gp": `${PIECE}[ctlin]` });
  await soon(textOf("#log")).toContain("the browser gives no MIDI");
  await soon(textOf("#verdict")).toBe("Running");
});
