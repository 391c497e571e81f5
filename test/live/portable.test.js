import { build } from "esbuild";
import { expect, test } from "vitest";
import { ROOT } from "../support/command.js";

test("the session, the view and the language service bundle for a browser, with nothing of cli", async () => {
  const { metafile } = await build({
    absWorkingDir: ROOT,
    entryPoints: ["live/session/live-session.ts", "live/view/view.ts"],
    bundle: true,
    platform: "browser",
    outdir: "unused",
    write: false,
    metafile: true,
    logLevel: "silent",
  });
  const inputs = Object.keys(metafile.inputs);
  expect(inputs).toContain("live/service/server.ts");
  expect(inputs.filter((file) => file.startsWith("cli/"))).toEqual([]);
});
