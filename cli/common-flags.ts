// The flags that every command takes. Every start loads this, so it leaves the built-in classes to setup.ts.
import { existsSync, realpathSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { protectInput } from "../formats/io/overwrite.ts";
import { CallerError, lineOfError } from "../library/caller-code.ts";
import { PACKAGE_ROOT } from "../native/package-root.ts";
import { require } from "../native/require.ts";
import { configureEngine } from "../runtime/engine/machine.ts";
import { causeOf } from "../runtime/index.ts";
import { misuse } from "./usage.ts";

export interface CommonFlags {
  readonly path: readonly string[];
  readonly plugin: readonly string[];
  readonly threads?: number;
  readonly seed?: number;
  readonly fast?: boolean;
}

export async function applyFlags({ plugin, threads }: Pick<CommonFlags, "plugin" | "threads">): Promise<void> {
  if (threads !== undefined) configureEngine({ threads });
  for (const file of plugin) {
    if (!existsSync(file)) misuse(`cannot load the plug-in ${file}: no such file`);
    protectInput(file);
    try {
      const { importModule }: typeof import("./import-module.ts") = require(
        join(PACKAGE_ROOT, "dist/import-module.cjs"),
      );
      const { default: install } = await importModule(pathToFileURL(resolve(file)).href);
      if (typeof install === "function") await install(await import("../index.ts"));
    } catch (error) {
      const line = error instanceof CallerError ? undefined : lineOfError(error, realpathSync(file));
      misuse(`cannot load the plug-in ${file}${line ? `:${line}` : ""}: ${causeOf(error)}`);
    }
  }
}
