import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { folderWith, gridpatch } from "../support/command.js";
import { serveFolder } from "./static-server.js";

/** Exports from a folder with these files in it. */
export function exported(files, ...args) {
  const cwd = folderWith(files);
  const { status, stderr } = gridpatch(["export", ...args, "-o", "site"], { cwd });
  expect(status, stderr).toBe(0);
  return { cwd, site: join(cwd, "site"), stderr };
}

export async function addressOf(site, options) {
  const server = await serveFolder(site, options);
  onTestFinished(server.close);
  return server.url;
}
