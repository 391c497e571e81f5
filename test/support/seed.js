// Every property draws the same cases on each run, unless SEED asks for others.
import "../../formats/io/node-host.ts";
import fc from "fast-check";

fc.configureGlobal({ seed: Number(process.env.SEED ?? 2026) });
