// FFmpeg's ways to open a microphone on each system.
import { fail } from "../../runtime/index.ts";
import { Child, QUIET } from "../movies/ffmpeg.ts";

/** The first microphone in FFmpeg's list. Up to version 4 they follow a heading, and since then each has a mark. */
export function firstDirectShowMicrophone(list: string): string | undefined {
  const [, name, unique] =
    /(?:DirectShow audio devices.*\n[^"\n]*|^[^"\n]*(?=".*" \(.*audio.*\)))"(.*)".*\n(?:.*Alternative name "(.*)")?/m.exec(
      list.replaceAll("\r", ""),
    ) ?? [];
  // The name that people see may hold a colon, which FFmpeg takes for the start of a second device.
  return unique ?? name;
}

/** DirectShow has no name for the default device. */
function directShowDefault(): string {
  const { log } = new Child("ffmpeg", ["-hide_banner", "-list_devices", "true", "-f", "dshow", "-i", "none"]).end();
  return firstDirectShowMicrophone(log) ?? fail("cannot hear the microphone: there is none");
}

function inputsOnThisSystem(device: string | undefined): string[][] {
  const name = device ?? "default";
  if (process.platform === "darwin") return [["-f", "avfoundation", "-i", `:${name}`]];
  if (process.platform === "win32")
    return [["-f", "dshow", "-audio_buffer_size", "20", "-i", `audio=${device ?? directShowDefault()}`]];
  return [
    ["-f", "pulse", "-name", "gridpatch", "-fragment_size", "1024", "-i", name],
    ["-f", "alsa", "-i", name],
  ];
}

/** They are to be tried in turn. */
export const microphoneInputs = (device: string | undefined): string[][] =>
  inputsOnThisSystem(device).map((input) => [...QUIET, "-nostdin", "-probesize", "32", ...input]);
