// The beat, and what sets it: numbers, taps and a MIDI clock.
import { expect, test } from "vitest";
import { midiInputs } from "../../formats/devices/midi/inputs.ts";
import { Grid } from "../../index.ts";
import { advance, observed, runText } from "../support/patch.js";

/** A running [tempo], with a way to read `beat` as a formula does, and the time of each bang. */
function playing(box = "tempo") {
  const { patch } = observed(`x = [${box}]\nreader = [#expr beat]`);
  const bangs = [];
  let beat;
  patch.listen("x", () => bangs.push(Math.round(patch.session.timeline.now)));
  patch.listen("reader", (grid) => {
    [beat] = grid.numbers();
  });
  patch.start();
  return {
    patch,
    bangs,
    wait: (milliseconds) => advance(patch, milliseconds),
    beat() {
      patch.send("reader", Grid.of([], [0], "float64"));
      return beat;
    },
  };
}

test("a new tempo goes on from where the beat is, and 0 holds it", () => {
  const { patch, bangs, wait, beat } = playing("tempo 60");
  wait(1500);
  patch.send("x", 240);
  expect(beat()).toBe(1.5);
  wait(500);
  patch.send("x:1", 0);
  wait(5000);
  expect([beat(), bangs]).toEqual([3.5, [0, 1000, 1625, 1875]]);
});

test("a param changes a tempo and a setting while they run, and the formula beside it goes on", () => {
  const { patch, printed, problems } = observed(
    `def inner\nparam bpm = 60\n[tempo $bpm]\n[inlet] -> [msg get frequency] -> [#osc "beat" $bpm] -> [print -n]\nend\nx = [inner]`,
  );
  patch.start();
  advance(patch, 1000);
  patch.send("x", ["param", "bpm", 240]);
  advance(patch, 500);
  patch.send("x", 1);
  expect([printed, problems]).toEqual([["frequency 3"], []]);
});

test("taps set the tempo and bring the beats onto them, with no jump", () => {
  const { patch, bangs, wait, beat } = playing();
  wait(130);
  for (let i = 0; i < 5; i++) {
    const before = beat();
    patch.send("x", ["tap"]);
    expect(beat()).toBe(before);
    wait(750);
  }
  wait(1500);
  expect(bangs.slice(-4)).toEqual([3130, 3880, 4630, 5380]);
});

const midi = (...bytes) => midiInputs.receiveFromPage("", bytes);
const heard = () => new Promise((resolve) => setImmediate(resolve));

test("the beat stays within a frame of an uneven MIDI clock for ten minutes, and never goes back", () => {
  const { patch, bangs, wait, beat } = playing("tempo midi");
  const send = (byte) => patch.session.send("#midirealtimein", { selector: "list", atoms: [1, byte] });
  const period = 60_000 / 133.3 / 24;
  wait(700);
  send(250);
  bangs.length = 0;
  let [now, last, worst] = [0, 0, 0];
  for (let tick = 0; tick * period < 599_900; tick++) {
    // A tick that comes while a frame is drawn waits for its end.
    const arrival = tick * period + ((tick * 7919) % 13);
    wait(arrival - now);
    now = arrival;
    send(248);
    if (tick % 5 > 0) continue;
    expect(beat() >= last).toBe(true);
    last = beat();
    worst = Math.max(worst, Math.abs(last * 24 * period - now));
  }
  patch.close();
  expect(worst).toBeLessThan(1000 / 60);
  expect(bangs.length).toBe(1333);
});

test("a MIDI clock stops, continues, seeks and starts the beat", async () => {
  const { patch, wait, beat } = playing("tempo 100, midi");
  const play = async (first, ticks) => {
    for (const bytes of first) midi(...bytes);
    for (let i = 0; i < ticks; i++) {
      if (i > 0) wait(25);
      midi(248);
      await heard();
    }
    return beat();
  };
  expect(await play([[250]], 25)).toBeCloseTo(1, 2);
  expect(await play([[252]], 10)).toBeCloseTo(1, 2);
  expect(await play([[251]], 24)).toBeCloseTo(2, 2);
  expect(await play([[252], [242, 32, 0], [251]], 13)).toBeCloseTo(8.5, 2);
  expect(await play([[250]], 7)).toBeCloseTo(0.25, 1.5);
  wait(5000);
  expect(beat()).toBeLessThan(0.34);
  patch.close();
});

test("a piece with a tempo renders the same each time, and changes on the frame of each beat", async () => {
  const piece = "[tempo 90]\n[#canvas 1 1 30] -> [#shade pick(beat, 0, 1)] -> [#fold max] -> [#export] -> [print -n]";
  const [once, again] = await Promise.all([1, 2].map((seed) => runText(piece, { duration: 3990, seed })));
  expect(once.printed).toEqual(Array.from({ length: 120 }, (_, frame) => String(255 * (Math.floor(frame / 20) % 2))));
  expect(again).toEqual(once);
});
