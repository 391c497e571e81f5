// The tests that need no Debian package, and together take under a minute: `npm run test:quick`.
import { defineConfig } from "vitest/config";
import everything from "./vitest.config.mjs";

const QUICK = [
  "conformance/conformance",
  "docs/generated",
  "engine/grid",
  "language/parsing",
  "language/scheduling",
  "live/statements",
  "objects/examples",
  "objects/grids",
  "released/stored",
];

export default defineConfig({ test: { ...everything.test, include: QUICK.map((name) => `test/${name}.test.js`) } });
