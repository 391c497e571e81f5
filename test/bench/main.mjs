// usage: npm run bench [-- SECTION...]
import { readdirSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { engineStatus } from "../../dist/index.js";

const sections = readdirSync(import.meta.dirname).flatMap(
  (file) => /^(?!main|support)(.*)\.mjs$/.exec(file)?.[1] ?? [],
);
const asked = process.argv.slice(2);
const unknown = asked.find((name) => !sections.includes(name));
if (unknown) {
  console.error(`There is no section ${unknown}. Choose from: ${sections.join(" ")}`);
  process.exit(2);
}

console.log(
  `${cpus()[0].model}, ${availableParallelism()} cores, ${engineStatus().simd}, Node ${process.versions.node}`,
);
for (const name of asked.length > 0 ? asked : sections) {
  console.log(`\n## ${name}\n`);
  await (await import(`./${name}.mjs`)).default();
}
