import { cameraStatus } from "../../formats/devices/camera/status.ts";
import { midiStatus } from "../../formats/devices/midi/system-ports.ts";
import { displayStatus } from "../../formats/devices/windows/status.ts";
import { formats } from "../../formats/index.ts";
import { ffmpegStatus } from "../../formats/movies/ffmpeg.ts";
import { sharpStatus } from "../../formats/pictures/sharp/client.ts";
import { engineStatus, machine } from "../../runtime/engine/machine.ts";
import { EXIT, print } from "../console.ts";
import { version } from "../version.ts";

const NO_CAMERA =
  process.platform === "linux"
    ? "there is no /dev/video0 or the like, which Linux makes for each one that is plugged in"
    : "they need Video4Linux, which only Linux has";

export function doctor({ json }: { readonly json?: boolean }): number {
  const engine = engineStatus();
  const whyInterpreted = engine.simd && machine()?.loops.problem();
  const sharp = sharpStatus();
  const through = (fallback: string | null): string | null => (sharp.version ? "sharp" : fallback);
  const codecs = {
    jpeg: through("jpeg-js"),
    png: through("pngjs"),
    webp: through(null),
    tiff: through(null),
    gif: through(null),
    avif: through(null),
  };
  const ffmpeg = ffmpegStatus();
  const display = displayStatus();
  const cameras = cameraStatus();
  const midi = midiStatus();
  if (json) {
    print(
      JSON.stringify(
        {
          version: version(),
          node: process.versions.node,
          ...engine,
          loops: engine.simd && (whyInterpreted ? "interpreted" : "generated"),
          sharp,
          codecs,
          ffmpeg,
          display,
          cameras,
          midi,
          formats: formats.names(),
        },
        null,
        2,
      ),
    );
    return EXIT.success;
  }
  const line = (name: string, text: string): void => print(`${name.padEnd(11)}${text}`);
  line("gridpatch", `${version()}, on Node ${process.versions.node}, ${process.platform} ${process.arch}`);
  const substitute = engine.simd ? "WebAssembly serves" : "the far slower TypeScript evaluator serves";
  line("native", engine.native ? "yes" : `no, so ${substitute}: ${engine.problem}`);
  if (engine.simd) line("simd", `${engine.simd}, of ${engine.instructionSets.join(", ")}`);
  if (engine.simd) line("loops", whyInterpreted ? `interpreted, several times slower: ${whyInterpreted}` : "generated");
  line("threads", String(engine.threads));
  if (sharp.version === undefined) {
    line("codecs", "JPEG through jpeg-js and PNG through pngjs, which are slow; no WebP, TIFF, GIF or AVIF");
    line("", `sharp does not load (${sharp.problem}). To get it, run: npm install --include=optional sharp`);
  } else line("codecs", `JPEG, PNG, WebP, TIFF, GIF and AVIF, through sharp ${sharp.version}`);
  line("ffmpeg", ffmpeg.version === null ? `no: ${ffmpeg.problem}` : `${ffmpeg.version}, for movies and sound`);
  const { x11, sdl, window } = display;
  line(
    "display",
    "problem" in x11
      ? `no X11: ${x11.problem}`
      : `X11 at ${x11.name}, depth ${x11.depth}, ${x11.shm ? "with" : "without"} MIT-SHM`,
  );
  line("sdl", "problem" in sdl ? `no: ${sdl.problem}` : sdl.version);
  line(
    "window",
    window === "view" ? "the live view, with --view; GRIDPATCH_WINDOW=terminal draws here instead" : window,
  );
  for (const [i, { path, name, problem, colorspaces }] of cameras.entries())
    line(i === 0 ? "cameras" : "", `${path}: ${problem ?? `${name}, in ${colorspaces?.join(", ")}`}`);
  if (cameras.length === 0) line("cameras", `none: ${NO_CAMERA}`);
  for (const [i, name] of midi.ports.entries()) line(i === 0 ? "midi" : "", name);
  if (midi.ports.length === 0)
    line("midi", `none: ${midi.problem ?? "nothing is plugged in"}. With --view, the browser's Web MIDI serves`);
  line(
    "formats",
    formats.all
      .map((format) => format.name)
      .sort()
      .join(", "),
  );
  return EXIT.success;
}
