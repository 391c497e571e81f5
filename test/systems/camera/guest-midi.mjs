// The MIDI half of guest.mjs: plays into the kernel's virtual ports, and gives what a run of gridpatch made of it.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

const PATCH = `notes = [notein] -> note = [pack 0 0 0] -> [print note]
notes:1 -> note:1
notes:2 -> note:2
[ctlin 7] -> [print volume]
[bendin] -> [print bend]
[pgmin] -> [print program]
[midirealtimein] -> [print realtime]
[ctlin 123] -> [t b] -> [quit]
[loadbang] -> [delay 1] -> [print ready]
[metro 1000, 1]`;

const DRIVER = "/sys/bus/platform/drivers/snd_virmidi";
const play = (port, ...bytes) => writeFileSync(`/dev/snd/midiC0D${port}`, Buffer.from(bytes));

export async function playMidi() {
  writeFileSync("midi.gp", PATCH);
  const command = join(import.meta.dirname, "../../../dist/gridpatch.cjs");
  const child = spawn(process.execPath, [command, "run", "midi.gp", "--midi", "raw midi 0-0", "--midi", "MIDI 0-1"]);
  const exit = once(child, "close");
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"])
    child[name].on("data", (text) => {
      output[name] += text;
    });
  const until = async (text, meanwhile = () => {}) => {
    for (let tries = 0; tries < 1200 && child.exitCode === null; tries++) {
      if ((output.stdout + output.stderr).includes(text)) return;
      meanwhile();
      await sleep(100);
    }
  };

  await until("ready");
  play(2, 0x90, 1, 1);
  play(0, 0x90, 60, 100, 62, 101, 0x82, 60, 64, 0xb0, 7, 99, 0xb0, 8, 1, 0xe0, 1, 64, 0xc0, 4, 0xfa, 0xf8);
  await until("realtime: 248");
  play(1, 0x91, 64, 1);
  await until("note: 64");

  writeFileSync(`${DRIVER}/unbind`, "snd_virmidi.0");
  await until("is gone");
  writeFileSync(`${DRIVER}/bind`, "snd_virmidi.0");
  await until("the end of the run", () => play(0, 0xb0, 123, 0));
  child.kill("SIGKILL");
  const [status] = await exit;
  return { status, ...output };
}
