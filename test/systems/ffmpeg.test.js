// Every case of the tests of movies, with the oldest FFmpeg that is supported, the system's, and a recent one.
import { delimiter } from "node:path";
import { condaBin } from "../support/conda.js";
import { FFMPEGS } from "../support/ffmpeg.js";

for (const version of ["4.4.2", "9.0.1"])
  FFMPEGS.versions.push({
    name: version,
    env: { PATH: `${await condaBin(`ffmpeg=${version}`)}${delimiter}${process.env.PATH}` },
  });
FFMPEGS.isThorough = true;
await import("../movies/keeping.test.js");
await import("../movies/following.test.js");
await import("../movies/streaming.test.js");
await import("../movies/takes.test.js");
await import("../movies/boxes.test.js");
await import("../movies/recording.test.js");
