// The tests of movies that run in the test's own process, or record, once more with a recent FFmpeg.
import { delimiter } from "node:path";
import { condaBin } from "../support/conda.js";
import { FFMPEGS } from "../support/ffmpeg.js";

process.env.PATH = `${await condaBin("ffmpeg=9.0.1")}${delimiter}${process.env.PATH}`;
FFMPEGS.isThorough = true;
await import("../movies/boxes.test.js");
await import("../movies/recording.test.js");
await import("../movies/takes.test.js");
