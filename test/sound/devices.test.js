// The microphone and playback, against a real PulseAudio server. The benchmark measures how well they keep time.
import { writeFileSync } from "node:fs";
import { beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { eventually, processesWith } from "../devices/support.js";
import { folderWith, gridpatch, start, startGridpatch } from "../support/command.js";
import { soundEnvFor, startPulse } from "./pulse.js";
import { sine, synthesise } from "./support.js";

beforeEach(() => process.chdir(folderWith()));

async function server() {
  const pulse = await startPulse(process.cwd());
  onTestFinished(pulse.stop);
  return pulse;
}

/** A live run that prints the levels of a source 20 times a second. */
function listenTo(source) {
  writeFileSync("a.gp", `[metro 50, 1] -> [#sound ${source}] -> [#to_list] -> [print -n]`);
  const child = startGridpatch(["run", "a.gp"], { env: soundEnvFor(process.cwd()) });
  const lines = () => child.output.stdout.split("\n").slice(0, -1);
  const levels = () => (lines().at(-1) ?? "").split(" ").map(Number);
  const goesOn = () => eventually(() => lines().length).toBeGreaterThan(lines().length + 5);
  return {
    child,
    goesOn,
    errors: () => child.output.stderr,
    loudBands: () => levels().map((level) => Number(level > 0.3)),
  };
}

const play = ({ env }, device, hertz) =>
  start("paplay", [`--device=${device}`, synthesise(`${hertz}.wav`, sine(hertz), 120, 8000)], { env });

describe("the microphone", () => {
  test.each(["mic", "mic room.monitor"])("%s hears what is in the room", async (source) => {
    const pulse = await server();
    const { loudBands, errors } = listenTo(source);
    await eventually(loudBands).toEqual([0, 0, 0, 0]);
    const player = play(pulse, "room", 2000);
    await eventually(loudBands).toEqual([0, 0, 1, 0]);
    player.kill();
    await eventually(loudBands).toEqual([0, 0, 0, 0]);
    expect(errors()).toBe("");
  });

  test("that is missing is one error of its box, and is heard once it is plugged in", async () => {
    const pulse = await server();
    const { loudBands, errors, goesOn } = listenTo("mic usb.monitor");
    await eventually(errors).toMatch(
      /^a\.gp:1:\d+: \[#sound mic usb.monitor\]: cannot hear the microphone usb.monitor: .*\n$/,
    );
    await goesOn();
    pulse.pactl("load-module", "module-null-sink", "sink_name=usb", "norewinds=1");
    play(pulse, "usb", 440);
    await eventually(loudBands).toEqual([0, 1, 0, 0]);
  });

  test("that is unplugged is an error and silence, and not another microphone", async () => {
    const pulse = await server();
    const usb = pulse.pactl("load-module", "module-null-sink", "sink_name=usb", "norewinds=1");
    play(pulse, "usb", 440);
    const { loudBands, errors, goesOn } = listenTo("mic usb.monitor");
    await eventually(loudBands).toEqual([0, 1, 0, 0]);
    pulse.pactl("unload-module", usb);
    await eventually(errors).toContain("cannot hear the microphone usb.monitor: it is gone");
    await eventually(loudBands).toEqual([0, 0, 0, 0]);
    await goesOn();
  });

  test("whose server has died is an error, and the clocks go on", async () => {
    const pulse = await server();
    play(pulse, "room", 440);
    const { loudBands, errors, goesOn } = listenTo("mic");
    await eventually(loudBands).toEqual([0, 1, 0, 0]);
    await pulse.stop();
    await eventually(errors).toContain("cannot hear the microphone: it is gone");
    await goesOn();
  });
});

describe("a file", () => {
  /** Gives a function for the peak of the latest tenth of a second in each channel of the room, to one decimal. */
  function peaksIn({ env }) {
    const recorder = start("parec", ["--format=float32le", "--rate=8000", "--channels=2", "--latency-msec=50"], {
      env,
    });
    let bytes = Buffer.alloc(0);
    recorder.stdout.on("data", (piece) => {
      bytes = Buffer.concat([bytes, piece]);
    });
    return () => {
      const end = bytes.length - (bytes.length % 8);
      const samples = [...new Float32Array(new Uint8Array(bytes.subarray(Math.max(0, end - 6400), end)).buffer)];
      return [0, 1].map((channel) => Math.max(0, ...samples.filter((_, i) => i % 2 === channel)).toFixed(1)).join(" ");
    };
  }

  test("is heard in a live run, follows volume, seek and open, and ends with its box", async () => {
    const pulse = await server();
    const peaks = peaksIn(pulse);
    synthesise("a.wav", `lt(t,100)*${sine(440, 0.4)}|gte(t,100)*${sine(440, 0.4)}`, 200, 4000);
    synthesise("b.wav", sine(440, 0.1), 100, 8000);
    const repl = startGridpatch(["repl"], { env: pulse.env });
    for (const [line, heard] of [
      ["song = [#sound a.wav]", "0.4 0.0"],
      ["song <- volume 2", "0.8 0.0"],
      ["song <- seek 100", "0.0 0.8"],
      ["song <- open b.wav", "0.2 0.2"],
      ["song = [f]", "0.0 0.0"],
    ]) {
      repl.stdin.write(`${line}\n`);
      await eventually(peaks).toBe(heard);
    }
    repl.stdin.end();
    expect([await repl.exited, repl.output.stderr]).toEqual([0, ""]);
  });

  test("is not played under --fast", async () => {
    const pulse = await server();
    const events = start("pactl", ["subscribe"], { env: pulse.env });
    const mark = (volume) => eventually(() => pulse.pactl("set-sink-volume", "room", volume) + events.output.stdout);
    await mark("+1%").toContain("on sink #");
    writeFileSync("a.gp", `[metro 20, 1] -> [#sound ${synthesise("a.wav", sine(440), 1)}]`);
    expect(gridpatch(["run", "a.gp", "--fast", "--duration", "1000"], { env: pulse.env }).status).toBe(0);
    pulse.pactl("load-module", "module-null-sink");
    await eventually(() => events.output.stdout).toContain("'new' on module");
    expect(events.output.stdout).not.toContain("sink-input");
  });

  test("still drives the picture with no output, and says nothing", async () => {
    const { loudBands, errors } = listenTo(synthesise("a.wav", sine(440), 100, 8000));
    await eventually(loudBands).toEqual([0, 1, 0, 0]);
    expect(errors()).toBe("");
  });

  test("whose output goes is an error of its box, and is heard again when that is back", async () => {
    const pulse = await server();
    const { errors, goesOn } = listenTo(synthesise("a.wav", sine(440), 200, 8000));
    await eventually(peaksIn(pulse)).toBe("0.5 0.5");
    await pulse.stop();
    await eventually(errors).toMatch(/^.*\[#sound a.wav\]: the sound output is gone\n$/);
    await goesOn();
    await eventually(peaksIn(await server())).toBe("0.5 0.5");
  });

  test("leaves no FFmpeg behind when gridpatch is killed", async () => {
    const pulse = await server();
    const { child } = listenTo(synthesise(`${process.cwd()}/long.wav`, sine(440), 400, 8000));
    await eventually(peaksIn(pulse)).toBe("0.5 0.5");
    child.kill("SIGKILL");
    await eventually(() => [
      processesWith(`${process.cwd()}/long.wav`),
      pulse.pactl("list", "short", "sink-inputs"),
    ]).toEqual([[], ""]);
  });
});
