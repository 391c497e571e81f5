// The tests of movies once more, with the newest FFmpeg.
import { FFMPEGS } from "../support/ffmpeg.js";

Object.assign(process.env, await FFMPEGS.at(-1).env());
await import("./movies.test.js");
