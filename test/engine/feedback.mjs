// Feeds a picture back through [#store] 10,000 times, and prints the memory in use after every 2,000.
import { createRequire } from "node:module";
import { createPatch } from "../../dist/index.js";

const { freshAllocations } = createRequire(import.meta.url)("../../native/build/Release/gridpatch.node");

const patch = createPatch(`
  driver = [${process.argv[2]}] -> frame = [#store (300 320 3 # 0 90 200 7)] -> [#convolve (3 3 # 1)] -> [# / 9]
    -> [# + (1 2 3)] -> [# & 255] -> both = [#t] -> [#out grid file /dev/null]
  both:1 -> frame:1
  driver <- 10000`);
let frames = 0;
patch.listen("both", () => {
  if (++frames % 2000 === 0)
    console.log(JSON.stringify({ bytes: process.memoryUsage.rss(), fresh: freshAllocations() }));
});
await patch.run({ fast: true, duration: 9999 });
