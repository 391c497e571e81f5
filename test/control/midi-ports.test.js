// The system's ports as Windows has them, which no driver here can imitate: one may be busy, and two may share a name.
import { expect, onTestFinished, test } from "vitest";
import { midiInputs } from "../../formats/devices/midi/inputs.ts";
import { firstDirectShowMicrophone } from "../../formats/sound/microphones.ts";
import { host, provideHost } from "../../runtime/host.ts";
import { eventually, running } from "./support.js";

/** Gives the ports, each with `play` while it is open. */
function plugIn(names, wanted = []) {
  const { media } = host;
  const ports = names.map((name) => ({ name, isBusy: name.startsWith("Busy") }));
  const open = (index, receive) => {
    if (ports[index].isBusy) throw new Error("another program has it");
    ports[index].play = receive;
    return () => delete ports[index].play;
  };
  provideHost({ media: { ...media, openMidiPorts: () => ({ names: () => names, open, close() {} }) } });
  midiInputs.wanted = wanted;
  onTestFinished(() => {
    provideHost({ media });
    midiInputs.wanted = [];
  });
  return ports;
}

test("a busy port keeps no other shut, and is opened once it is free", async () => {
  const [busy, keys] = plugIn(["Busy pads", "Keys"]);
  const { printed, problems } = running("[notein] -> [print -n]");
  keys.play([0x90, 60, 100]);
  busy.isBusy = false;
  await eventually(() => busy.play).toBeDefined();
  busy.play([0x90, 61, 100]);
  expect([printed, problems]).toEqual([
    ["60", "61"],
    [expect.stringContaining("warning: cannot open the MIDI port Busy pads")],
  ]);
});

test("two ports of one name are both heard, and --midi tells them apart", () => {
  const ports = plugIn(["Keys", "Keys"], ["keys #2", "keys #1"]);
  const { printed } = running("n = [notein]\nn:2 -> [print -n]");
  for (const port of ports) port.play([0x90, 60, 100]);
  expect(printed).toEqual(["17", "1"]);
});

test.each([
  [
    "4",
    `[dshow @ 01] DirectShow video devices (some may be both video and audio devices)
[dshow @ 01]  "Camera"
[dshow @ 01]     Alternative name "@device_pnp_camera"
[dshow @ 01] DirectShow audio devices
[dshow @ 01]  "Microphone (2: USB)"
[dshow @ 01]     Alternative name "@device_cm_first"
[dshow @ 01]  "Line"\n`,
  ],
  [
    "5 and later",
    `[dshow @ 01] "Camera (audio)" (video)\r
[dshow @ 01]   Alternative name "@device_pnp_camera"\r
[dshow @ 01] "Microphone (2: USB)" (audio)\r
[dshow @ 01]   Alternative name "@device_cm_first"\r
[dshow @ 01] "Line" (audio)\r\n`,
  ],
])("DirectShow's first microphone is found in the list of FFmpeg %s", (_, list) => {
  expect(firstDirectShowMicrophone(list)).toBe("@device_cm_first");
  expect(firstDirectShowMicrophone(list.split("\n").slice(0, 2).join("\n"))).toBeUndefined();
});
