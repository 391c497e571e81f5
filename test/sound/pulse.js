// A PulseAudio server with a socket of its own and one null sink, for the tests and the benchmark.
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

/** With this in its environment, a program finds no sound server but the folder's, and no sound card. */
export const soundEnvFor = (folder) => ({
  PULSE_SERVER: `unix:${join(folder, "pulse.socket")}`,
  PULSE_COOKIE: join(folder, "pulse.cookie"),
  ALSA_CONFIG_PATH: "/dev/null",
});

/** What is played to the sink, which is named room, comes back from the source room.monitor. */
export async function startPulse(folder) {
  const env = { ...process.env, ...soundEnvFor(folder) };
  const modules = [
    `module-native-protocol-unix socket=${join(folder, "pulse.socket")} auth-anonymous=1`,
    "module-null-sink sink_name=room rate=48000 norewinds=1",
  ];
  const flags = ["-n", "--daemonize=no", "--use-pid-file=no", "--exit-idle-time=-1", "--realtime=no", "--disable-shm"];
  const server = spawn("pulseaudio", [...flags, ...modules.map((each) => `--load=${each}`)], {
    env: {
      ...env,
      HOME: folder,
      XDG_RUNTIME_DIR: folder,
      XDG_CONFIG_HOME: folder,
      DBUS_SESSION_BUS_ADDRESS: "disabled:",
    },
    stdio: "ignore",
  });
  await once(server, "spawn");
  const exited = once(server, "exit");
  while (!spawnSync("pactl", ["list", "short", "sinks"], { env, encoding: "utf8" }).stdout.includes("room")) {
    if (server.exitCode !== null) throw new Error("pulseaudio did not start");
    await sleep(20);
  }
  const stop = () => {
    server.kill("SIGKILL");
    return exited;
  };
  return { env, stop, pactl: (...args) => execFileSync("pactl", args, { env, encoding: "utf8" }).trim() };
}
