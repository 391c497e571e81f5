import { beforeEach, expect, test } from "vitest";
import { folderWith } from "../support/command.js";
import { observed } from "../support/patch.js";
import { ffmpeg, synthesise, timedBox } from "./support.js";

beforeEach(() => process.chdir(folderWith()));

/** Each frame is as bright as its number. */
function counting(name, rate, frames, filter = "null") {
  const source = `color=s=8x8:r=${rate},format=gbrp,geq=r=N:g=N:b=N,trim=end_frame=${frames},${filter}`;
  const codec = name.endsWith("mkv") ? ["-c:v", "ffv1"] : ["-c:v", "png"];
  ffmpeg("-f", "lavfi", "-i", source, "-vsync", "passthrough", ...codec, name);
  return name;
}

const framesAt = (movie, ...times) => times.map((time) => movie.valuesAt(time)[0]);

test.each(["a.mkv", "a.mov"])("%s plays at its own speed under any clock", (name) => {
  counting(name, 30, 60);
  for (const rate of [7, 30, 60]) {
    const ticks = Array.from({ length: 2 * rate }, (_, i) => i);
    const shown = framesAt(timedBox(`#movie ${name}`), ...ticks.map((i) => (1000 * i) / rate));
    expect(shown).toEqual(ticks.map((i) => Math.floor((30 * i) / rate)));
  }
});

test("frames of uneven length each keep their time", () => {
  const movie = timedBox(`#movie ${counting("a.mkv", 10, 4, "setpts=N*N/10/TB")}`);
  expect(framesAt(movie, 0, 99, 100, 399, 400, 899, 900)).toEqual([0, 0, 1, 1, 2, 2, 3]);
});

test("speed and seek take effect from the present place", () => {
  const movie = timedBox(`#movie ${counting("a.mkv", 10, 100)}, speed 2`);
  expect(framesAt(movie, 1000)).toEqual([20]);
  movie.at(1000, "speed", 0);
  expect(framesAt(movie, 2000)).toEqual([20]);
  movie.at(2000, "speed", -0.5);
  expect(framesAt(movie, 3000)).toEqual([15]);
  movie.at(3000, "seek", 9);
  expect(framesAt(movie, 3000, 5000)).toEqual([90, 80]);
});

test("at its end it bangs once and holds the last frame, or with loop goes round", () => {
  counting("a.mkv", 10, 10);
  const play = (text) => {
    const movie = timedBox(text);
    return [900, 1000, 1300, 2100].map((time) =>
      movie
        .at(time)[1]
        .map((each) => each.selector ?? each)
        .join(" "),
    );
  };
  expect(play("#movie a.mkv")).toEqual(["9", "bang 9", "9", "9"]);
  expect(play("#movie a.mkv, loop 1")).toEqual(["9", "bang 0", "3", "bang 1"]);
});

test("a live loop shows the right frames on each lap", async () => {
  counting("a.mkv", 10, 3);
  const { patch, printed, problems } = observed(
    "[loadbang] -> [metro 100] -> [#movie a.mkv, loop 1] -> [#redim ()] -> [#to_float] -> [print -n]",
  );
  await patch.run({ duration: 950 });
  patch.close();
  expect([printed.join(""), problems]).toEqual(["0120120120", []]);
});

test("an animation plays by its delays", () => {
  ffmpeg("-f", "lavfi", "-i", "testsrc=s=16x16:r=5:d=1", "a.gif");
  const movie = timedBox("#movie a.gif, loop 1");
  expect([0, 199, 200, 999, 1000].map((time) => movie.at(time)[1].at(-1))).toEqual([0, 0, 1, 4, 0]);
});

test("what cannot be played is an error that names the cause", () => {
  synthesise("a.wav", "0", 0.1);
  expect(timedBox("#movie a.wav").problems).toEqual([expect.stringContaining("is no movie or animation")]);
  expect(timedBox("#movie missing.mp4").problems).toEqual([expect.stringContaining("no such file")]);
});
