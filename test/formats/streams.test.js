// Pipes and sockets.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { COMMAND, folderWith, gridpatch, SAMPLE, startGridpatch } from "../support/command.js";
import { freePort } from "../support/network.js";

const PATIENT = { timeout: 30_000 };

test("a pipe is answered frame by frame, with printing kept out of it", async () => {
  const child = startGridpatch([
    "apply",
    "-e",
    "[inlet] -> a = [# + 1] -> [outlet]\na -> [print -n]",
    "-",
    "-",
    "--format",
    "pgm",
  ]);
  child.stdin.write("P5 1 1 255\nA");
  await expect.poll(() => child.output.stdout, PATIENT).toBe("P5\n1 1\n255\nB");
  child.stdin.end("P5 1 1 255\nC");
  expect(await child.exited).toBe(0);
  expect(child.output).toEqual({ stdout: "P5\n1 1\n255\nBP5\n1 1\n255\nD", stderr: "1 1 1 # 66\n1 1 1 # 68\n" });
});

test.each(["ppm", "png"])("FFmpeg's %s frames come back to it as its own filter makes them", (codec) => {
  const source = "ffmpeg -v error -f lavfi -i testsrc=s=66x50:d=0.2";
  const raw = "-f rawvideo -pix_fmt rgb24 -";
  const shell = (line) => execFileSync("bash", ["-o", "pipefail", "-c", line, process.execPath, COMMAND]);
  const ours = shell(
    `${source} -f image2pipe -c:v ${codec} - | "$0" "$1" apply -e '[#reverse 0]' - - | ffmpeg -v error -f image2pipe -c:v ${codec} -i - ${raw}`,
  );
  expect([ours.length, ours.equals(shell(`${source} -vf vflip ${raw}`))]).toEqual([5 * 66 * 50 * 3, true]);
});

test("JPEG pictures end to end in a pipe are frames", () => {
  const input = Buffer.concat(Array(3).fill(readFileSync(SAMPLE)));
  expect(
    gridpatch(["apply", "-e", "[#dim] -> [#fold +] -> [# & 127] -> [#redim 1 1]", "-", "-", "--format", "pgm"], {
      input,
    }).stdout,
  ).toBe("P5\n1 1\n255\nk".repeat(3));
});

const running = (text) => startGridpatch(["run", "a.gp"], { cwd: folderWith({ "a.gp": text }) });

async function dial(port) {
  let socket;
  const attempt = () => {
    socket = connect(port, "127.0.0.1");
    return once(socket, "connect");
  };
  await expect.poll(attempt, PATIENT).toEqual([]);
  onTestFinished(() => socket.destroy());
  return socket;
}

const gridOf = (value) => Buffer.from(`\x7fgrid\x09\0\x01\x01\0\0\0${value}`, "latin1");

test("a listener answers a bang when a whole grid has arrived, while its clocks run on", async () => {
  const port = await freePort();
  const child = running(`[loadbang] -> in = [#in grid tcpserver ${port}] -> got = [t b a] -> in
    got:1 -> [print -n]
    [loadbang] -> [delay 1] -> [print tick]`);
  const socket = await dial(port);
  socket.write(gridOf("A").subarray(0, 10));
  await expect.poll(() => child.output.stdout, PATIENT).toBe("tick: bang\n");
  socket.write(Buffer.concat([gridOf("A").subarray(10), gridOf("B")]));
  await expect.poll(() => child.output.stdout, PATIENT).toBe("tick: bang\n1 b # 65\n1 b # 66\n");
  socket.end("this is no grid");
  await expect.poll(() => child.output.stderr, PATIENT).toContain("does not start as a grid does");
  (await dial(port)).end(gridOf("C"));
  await expect.poll(() => child.output.stdout, PATIENT).toContain("1 b # 67\n");
});

async function listening(onPeer) {
  const server = createServer(onPeer).listen(0, "127.0.0.1");
  onTestFinished(() => void server.close());
  await once(server, "listening");
  return server.address().port;
}

test("a writer that dials sends everything before the run ends", async () => {
  const pieces = [];
  const port = await listening((peer) => peer.on("data", (piece) => pieces.push(piece)));
  expect(await running(`[#out grid tcp 127.0.0.1 ${port}] <- 1 b # 65, 1 b # 66, close`).exited).toBe(0);
  await expect.poll(() => Buffer.concat(pieces), PATIENT).toEqual(Buffer.concat([gridOf("A"), gridOf("B")]));
});

test("a peer that does not read loses grids, and does not stop the patch", async () => {
  const port = await listening((peer) =>
    peer
      .pause()
      .on("error", () => {})
      .unref(),
  );
  const child = running(
    `loop = [until] -> [#store (1000 1000 #)] -> [#out grid tcp 127.0.0.1 ${port}]\nloop <- 500\n[print -n] <- done`,
  );
  await expect
    .poll(() => child.output, PATIENT)
    .toEqual({ stdout: "done\n", stderr: expect.stringContaining("too slow") });
});

test("a refused connection is an error of its box", async () => {
  const child = running(`[#in grid tcp 127.0.0.1 ${await freePort()}] <- bang`);
  expect([await child.exited, child.output.stderr]).toEqual([
    1,
    expect.stringMatching(/^a.gp:1:1: .*connection refused\n$/),
  ]);
});
