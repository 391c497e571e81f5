// Debian's Firefox takes no driver here, so a page around the export looks at its canvas and prints what it sees.
import { join } from "node:path";
import { deflateSync } from "node:zlib";
import { expect, test } from "vitest";
import { addressOf, exported } from "../browser/support.js";
import { folderWith, start } from "../support/command.js";

const watching = (address, canvas) => `<iframe src="${address}" width="1000" height="700"></iframe><script>
  const frames = new Set();
  setInterval(() => {
    const canvas = document.querySelector("iframe").contentDocument.querySelector("${canvas}");
    if (canvas?.width === 320) dump(\`frames: \${frames.add(canvas.toDataURL()).size}\\n\`);
  }, 100);
</script>`;

const PREFERENCES = 'user_pref("browser.dom.window.dump.enabled", true); user_pref("network.dns.disabled", true);';
const LINK = `#patch=${deflateSync("[prism 180 320]").toString("base64url")}`;

test.each([
  ["an exported piece", ["prism", "rows=180", "columns=320"], "./", "canvas", false],
  ["an exported piece on threads", ["prism", "rows=540", "columns=320"], "./", "canvas", true],
  ["the playground", ["--editor"], `./${LINK}`, "#stage canvas", false],
])("%s plays in Firefox", { timeout: 120_000 }, async (_, args, address, canvas, isIsolated) => {
  const { site } = exported({ "site/outer.html": watching(address, canvas) }, ...args);
  const profile = folderWith({ "user.js": PREFERENCES });
  const url = new URL("outer.html", await addressOf(site, { isIsolated }));
  const env = { HOME: join(profile, "home") };
  const firefox = start("firefox-esr", ["--headless", "--no-remote", "--profile", profile, url.href], { env });
  await expect.poll(() => firefox.output.stdout, { timeout: 100_000 }).toContain("frames: 10\n");
});
