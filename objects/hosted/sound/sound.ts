import { soundTap } from "../../../formats/sound/tap.ts";
import {
  type Atom,
  abridged,
  BANG,
  defineObject,
  fail,
  Grid,
  isList,
  isNumeric,
  setting,
  showAtoms,
  textOf,
} from "../../../runtime/index.ts";
import { findFile } from "../../../runtime/patch/resources.ts";
import { bounded } from "../../../runtime/picture/settings.ts";
import { secondsIn, settingMessages, timedInlet } from "../timed-inlet.ts";
import { Microphone } from "./microphone.ts";
import type { SoundSource } from "./source.ts";
import { Track } from "./track.ts";

const BLOCK_FRAMES = 1024;
/** `smooth` is the part of a level that is left after this long. */
const SMOOTHING_MS = 1000 / 60;

const SETTINGS = {
  bands: setting.integer("How many levels outlet 0 gives.", 4, { least: 1, most: 256 }),
  smooth: bounded("How slowly a level falls: the part of it that is left after a 60th of a second.", 0.7, 0, 1),
  gain: bounded("Multiplies the levels, which stay within 0 to 1.", 1, 0),
  volume: bounded("Multiplies what is heard and recorded, but not the levels.", 1, 0, 100),
  loop: setting.flag("Whether a file starts again at its end."),
};

type Request = { readonly file: string } | { readonly device: string | undefined };

/** `FILE [bands]` or `mic [DEVICE] [bands]`. */
function parseSource(atoms: readonly Atom[]): { request: Request; bands: Atom | undefined } {
  const hasBands = atoms.length > 1 && isNumeric(atoms.at(-1));
  const words = atoms.slice(0, hasBands ? -1 : undefined);
  if (words.length === 0 || words.length > (words[0] === "mic" ? 2 : 1) || words.some(isList))
    fail(
      `expected a file, in quotes if it has spaces, or mic [DEVICE], got ${abridged(showAtoms(atoms)) || "nothing"}`,
    );
  const [name, device] = words.map(textOf);
  return { request: name === "mic" ? { device } : { file: name }, bands: hasBands ? atoms.at(-1) : undefined };
}

const sound = defineObject({
  name: "#sound",
  summary: "Plays a sound file or listens to a microphone. Any message gives the loudness of each band just now.",
  details:
    "Outlet 0 gives float32 levels from 0 to 1, for bands evenly spaced in pitch from 40 Hz to 16 kHz. Before that, " +
    "outlet 3 bangs if the file has ended, outlet 2 if a beat has begun since the last message, and outlet 1 gives " +
    "the latest 1024 samples of each channel. A file follows logical time, is heard in a live run, and goes into a " +
    "recorded movie.",
  example: {
    box: "#sound sample.wav 2",
    send: ["seek 0.5", "bang"],
    gives: /^2: bang\n1: 1024 1 f # .*\n2 f # 0\.\d+ 0\.\d+$/,
  },
  usage: "FILE | mic [DEVICE] [bands]",
  args: "any",
  isText: (index) => index === 0,
  settings: SETTINGS,
  outlets: 4,
  messages: {
    "seek SECONDS": "Plays on from that place in the file.",
    "open …": "Takes another source, written as the arguments are. A file plays from its start.",
  },
  create(box) {
    const { settings, outlets, session } = box;
    let source: SoundSource | undefined;
    /** Whether a file did not open, which counts as its end, so that a piece that waits for that stops. */
    let hasFailed = false;
    let levels: readonly number[] = [];
    let lastTime = 0;

    const prepare = (atoms: readonly Atom[]): (() => void) => {
      const { request, bands } = parseSource(atoms);
      if (bands !== undefined) settings.bands = SETTINGS.bands.parse("bands", bands);
      return () => {
        source?.close();
        source = undefined;
        hasFailed = "file" in request;
        source = "file" in request ? new Track(box, findFile(box, request.file)) : new Microphone(box, request.device);
        hasFailed = false;
      };
    };
    const output = (): void => {
      const moment = source?.advance();
      const { now } = session.timeline;
      const kept = settings.smooth ** (Math.abs(now - lastTime) / SMOOTHING_MS);
      const heard = moment?.analysis.takeLevels(moment.frame);
      lastTime = now;
      levels = Array.from({ length: settings.bands }, (_, band) =>
        Math.max(Math.min(1, heard?.[band] ?? 0), kept * (levels[band] ?? 0)),
      );
      const scaled = Float32Array.from(levels, (level) => Math.min(1, settings.gain * level));
      const channels = source?.channels || 1;
      const samples = outlets[1].isConnected ? new Float32Array(BLOCK_FRAMES * channels) : undefined;
      if (samples) moment?.ring.read(moment.frame - BLOCK_FRAMES, samples);
      const hasBeat = moment?.analysis.takeBeat(moment.frame);
      const hasEnded = hasFailed || source?.takeEnd();
      hasFailed = false;
      if (hasEnded) outlets[3].send(BANG);
      if (hasBeat) outlets[2].send(BANG);
      if (samples) outlets[1].send(Grid.from([BLOCK_FRAMES, channels], samples));
      outlets[0].send(Grid.from([scaled.length], scaled));
    };
    const messages = {
      ...settingMessages(settings, SETTINGS, (store) => {
        // The sound up to now keeps the old volume.
        if (session.timeline.now > 0) source?.advance();
        store();
        source?.update();
      }),
      seek: (atoms: readonly Atom[]) => (source ?? fail("nothing is open")).seek(secondsIn(atoms)),
      open: (atoms: readonly Atom[]) => prepare(atoms)(),
    };
    if (box.args.length > 0) box.react(prepare(box.args));
    const flush = (): void => void (source instanceof Track && source.advance());
    soundTap.boxes.add(flush);
    box.onClose(() => {
      soundTap.boxes.delete(flush);
      source?.close();
    });
    return timedInlet(box, messages, output);
  },
});

export const CLASSES = [sound];
