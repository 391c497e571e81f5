// Makes Node the host of sound, movies and MIDI.
import { provideHost } from "../runtime/host.ts";
import { SystemMidiPorts } from "./devices/midi/system-ports.ts";
import type { Media } from "./media.ts";
import { FileClip } from "./movies/clip.ts";
import { OutputPlayback } from "./sound/playback.ts";
import { checkSoundFile, DecodedSound } from "./sound/stream.ts";

const media: Media = {
  sound: {
    checkFile: checkSoundFile,
    openFile: DecodedSound.ofFile,
    openMicrophone: DecodedSound.ofMicrophone,
    play: (session, cue, onLoss) => new OutputPlayback(session, cue, onLoss),
    startTogether: OutputPlayback.startTogether,
  },
  openClip: (path, owner) => new FileClip(path, owner),
  openMidiPorts: () => new SystemMidiPorts(),
};

provideHost({ media });
