// Synthesises patches/sample.wav, the song of the examples: two bars at 120 beats a minute, which make a loop.
import { writeFileSync } from "node:fs";
import { join } from "node:path";

const RATE = 24_000;
const BEAT_SECONDS = 0.5;
const BEATS = 8;
/** MIDI notes: the root of each bar, and the steps above it that the melody takes, four to a beat. */
const ROOTS = [45, 41];
const MELODY = [24, 31, 36, 31, 38, 31, 36, 43];

const sine = (turns) => Math.sin(2 * Math.PI * turns);
const hertzOf = (note) => 440 * 2 ** ((note - 69) / 12);
/** Rises in 2 ms, and falls to nothing at the end of a note of that length. */
const envelope = (time, length) => Math.min(1, time / 0.002) * Math.max(0, 1 - time / length) ** 3;
const noise = (index) => ((Math.sin(index * 12.9898) * 43758.5453) % 1) ** 3;

function sampleAt(index) {
  const time = index / RATE;
  const root = ROOTS[Math.floor(time / (4 * BEAT_SECONDS))];
  const inBeat = time % BEAT_SECONDS;
  const inStep = time % (BEAT_SECONDS / 4);
  const step = Math.floor(time / (BEAT_SECONDS / 4));
  const kick = envelope(inBeat, 0.35) * sine(50 * inBeat + 3 * (1 - Math.exp(-40 * inBeat)));
  const snare = step % 8 >= 4 ? envelope(inBeat, 0.25) * noise(index) : 0;
  const bass =
    envelope(inBeat, 2 * BEAT_SECONDS) * Math.min(1, 50 * (BEAT_SECONDS - inBeat)) * sine(hertzOf(root) * inBeat);
  const turns = hertzOf(root + MELODY[step % MELODY.length]) * inStep;
  const melody = envelope(inStep, 0.125) * (sine(turns) + 0.4 * sine(2 * turns) + 0.3 * sine(5 * turns));
  return 0.45 * kick + 0.25 * snare + 0.15 * bass + 0.08 * melody;
}

const samples = Int16Array.from({ length: RATE * BEAT_SECONDS * BEATS }, (_, i) => Math.round(32767 * sampleAt(i)));
const header = Buffer.from("RIFF....WAVEfmt ....................data....");
header.writeUInt32LE(36 + samples.byteLength, 4);
header.writeUInt32LE(16, 16);
// Integer samples, in one channel of 2 bytes and 16 bits.
header.writeUInt16LE(1, 20);
header.writeUInt16LE(1, 22);
header.writeUInt32LE(RATE, 24);
header.writeUInt32LE(2 * RATE, 28);
header.writeUInt16LE(2, 32);
header.writeUInt16LE(16, 34);
header.writeUInt32LE(samples.byteLength, 40);
writeFileSync(
  join(import.meta.dirname, "../patches/sample.wav"),
  Buffer.concat([header, new Uint8Array(samples.buffer)]),
);
