import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { box, display } from "../devices/support.js";
import { folderWith, gridpatch } from "../support/command.js";

afterEach(() => vi.unstubAllEnvs());

const x11Status = (env) => {
  const { stdout, stderr } = gridpatch(["doctor", "--json"], { env });
  expect(stderr).toBe("");
  return JSON.parse(stdout).display.x11;
};

/** A file with one cookie, for any host and display. */
function cookieFile(byte) {
  const field = (bytes) => Buffer.concat([Buffer.from([0, bytes.length]), Buffer.from(bytes)]);
  const fields = ["", "", "MIT-MAGIC-COOKIE-1", Buffer.alloc(16, byte)].map(field);
  return join(folderWith({ cookie: Buffer.concat([Buffer.from([255, 255]), ...fields]) }), "cookie");
}

test("a missing or wrong cookie is named, and the right one serves", async () => {
  const right = cookieFile(1);
  const { DISPLAY } = (await display("64x64x24", "-auth", right)).env;
  const other = join(folderWith(), "other");
  execFileSync("xauth", ["-f", other, "add", ":9999", ".", "00"], { stdio: "ignore" });
  for (const XAUTHORITY of [join(folderWith(), "none"), other, cookieFile(2)])
    expect(x11Status({ DISPLAY, XAUTHORITY }).problem).toContain(`wants a cookie that is not in ${XAUTHORITY}`);
  expect(x11Status({ DISPLAY, XAUTHORITY: right })).toMatchObject({ depth: 24, shm: true });
});

test("DISPLAY may start with unix", async () => {
  const { number } = await display("64x64x24");
  for (const DISPLAY of [`unix:${number}`, `unix:${number}.0`])
    expect(x11Status({ DISPLAY })).toEqual({ name: DISPLAY, depth: 24, shm: true });
});

test("doctor finds a server that has windows and refuses a capture, as rootless XWayland does", async () => {
  const XAUTHORITY = cookieFile(1);
  const { DISPLAY } = (await display("64x64x24", "-auth", XAUTHORITY)).env;
  const untrusted = join(folderWith(), "untrusted");
  const generate = ["-f", untrusted, "generate", DISPLAY, ".", "untrusted", "timeout", "0"];
  execFileSync("xauth", generate, { env: { ...process.env, XAUTHORITY }, stdio: "ignore" });
  const env = { DISPLAY, XAUTHORITY: untrusted };
  expect(x11Status(env)).toMatchObject({ name: DISPLAY, depth: 24 });
  const cwd = folderWith({ "p.gp": "[#in x11] <- bang" });
  expect(gridpatch(["run", "p.gp"], { cwd, env }).stderr).toContain("does not allow this capture");
});

test("an SDL window opens on the display that DISPLAY names now, not the one that it named first", async () => {
  for (const server of [await display(), await display()]) {
    vi.stubEnv("DISPLAY", server.env.DISPLAY);
    const window = box("#out sdl");
    expect(server.run("xwininfo", "-root", "-children")).toContain('"gridpatch"');
    window.send("close");
  }
});
