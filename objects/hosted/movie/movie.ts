import type { Clip } from "../../../formats/media.ts";
import { host } from "../../../runtime/host.ts";
import {
  type Atom,
  abridged,
  BANG,
  defineObject,
  fail,
  isList,
  setting,
  showAtoms,
  textOf,
} from "../../../runtime/index.ts";
import { findFile } from "../../../runtime/patch/resources.ts";
import { bounded } from "../../../runtime/picture/settings.ts";
import { hostFor } from "../control/host.ts";
import { secondsIn, settingMessages, timedInlet } from "../timed-inlet.ts";

/** Sums of logical times are off by less than this many seconds. */
const EPSILON = 1e-9;

const SETTINGS = {
  speed: bounded("1 is the movie's own speed, 0 holds the frame, and below 0 it plays backwards.", 1, -1000, 1000),
  loop: setting.flag("Whether it starts again at its end. If not, the last frame stays."),
};

function fileIn(atoms: readonly Atom[]): string {
  if (atoms.length === 1 && !isList(atoms[0])) return textOf(atoms[0]);
  return fail(`expected one file name, in quotes if it has spaces, got ${abridged(showAtoms(atoms)) || "nothing"}`);
}

const movie = defineObject({
  name: "#movie",
  summary: "Plays a movie or an animation at its own speed. Any message gives the frame for the present logical time.",
  details:
    "Before the picture, outlet 1 gives the frame's number, and before that a bang if the end has been reached since " +
    "the last message. For its sound, give the same file to #sound.",
  example: {
    beside: "[#out dot.png] <- 1 1 1 # 7, close",
    send: ["open dot.png", "bang"],
    gives: ["1: 0", "1 1 1 # 7"],
  },
  usage: "FILE",
  args: "any",
  isText: () => true,
  settings: SETTINGS,
  outlets: 2,
  messages: {
    "seek SECONDS": "Plays on from that place in the file.",
    "open FILE": "Plays another file, from its start.",
  },
  create(box) {
    const { settings, outlets, session } = box;
    let clip: Clip | undefined;
    /** A place in the file, in seconds, and the logical time at which it was there. */
    let mark = { place: 0, time: 0 };
    /** How many times it had passed the end at the last message. */
    let laps = 0;

    const opened = (): Clip => clip ?? fail("nothing is open; send open and a file name first");
    const seek = (place: number): void => {
      mark = { place, time: session.timeline.now };
      laps = 0;
    };
    const present = (): { place: number; lap: number } => {
      const { duration } = opened();
      if (duration === 0) return { place: 0, lap: 0 };
      const played = mark.place + (settings.speed * (session.timeline.now - mark.time)) / 1000;
      const lap = Math.floor((played + EPSILON) / duration);
      if (settings.loop) return { place: played - lap * duration, lap };
      return { place: Math.max(0, Math.min(duration, played)), lap: Math.sign(lap) };
    };
    const open = (name: string): void => {
      clip?.close();
      clip = undefined;
      clip = host.media.openClip(findFile(box, name), { ...hostFor(box), emit() {} });
      seek(0);
    };
    const output = (): void => {
      const { place, lap } = present();
      const frame = opened().frameAt(place, settings.loop && settings.speed > 0 && session.isRealTime);
      if (!frame) return;
      const hasEnded = settings.loop ? lap !== laps : lap !== 0 && laps === 0;
      laps = lap;
      if (hasEnded) outlets[1].send(BANG);
      outlets[1].send(frame.number);
      outlets[0].send(frame.picture.cast("int32"));
    };
    const change = (store: () => void): void => {
      if (clip) {
        const { place, lap } = present();
        mark = { place, time: session.timeline.now };
        if (settings.loop) laps -= lap;
      }
      store();
    };
    const messages = {
      ...settingMessages(settings, SETTINGS, change),
      seek: (atoms: readonly Atom[]) => seek(secondsIn(atoms)),
      open: (atoms: readonly Atom[]) => open(fileIn(atoms)),
    };
    const first = box.args.length > 0 ? fileIn(box.args) : undefined;
    if (first !== undefined) box.react(() => open(first));
    box.onClose(() => clip?.close());
    return timedInlet(box, messages, output);
  },
});

export const CLASSES = [movie];
