import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

/** Headless, with a fake camera. */
export function launchChromium() {
  const executablePath = process.env.PATH.split(delimiter)
    .map((folder) => join(folder, "chromium"))
    .find(existsSync);
  if (!executablePath) throw new Error("this needs chromium on the PATH");
  const args = ["--disable-gpu", "--disable-quic", "--use-fake-device-for-media-stream"];
  return chromium.launch({ executablePath, args });
}
