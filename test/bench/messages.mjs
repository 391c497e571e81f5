// The scheduler beside Pure Data's, and the start of the command beside that of Node.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { COMMAND, gridpatch, HERE, inTurns, node, table, timed, written } from "./support.mjs";

function pureData() {
  const { stderr } = spawnSync("pd", ["-nogui", "-nosound", "-nrt", "-stderr", join(HERE, "messages.pd")], {
    encoding: "utf8",
  });
  return Number(/: ([\d.]+)/.exec(stderr)[1]);
}

export default async function messages() {
  const counting = await inTurns(5, () => JSON.parse(gridpatch("run", join(HERE, "messages.gp"))).message[1], pureData);
  const patch = written("hello.gp", "[print] <- hello");
  // Extra certificates would add the same long wait to both.
  const started =
    (...args) =>
    () =>
      timed(() => node(args, { env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined } }));
  const starting = await inTurns(21, started(COMMAND, "run", patch), started("-e", "0"));
  const row = (job, peer, [ours, theirs]) => [job, ours, peer, theirs, ours / theirs];
  table(
    ["Job", "gridpatch, ms", "Peer", "Its ms", "Times its time"],
    [row("Ten million turns of a counter", "Pure Data", counting), row("Starting a patch", "`node -e 0`", starting)],
  );
}
