import { delimiter } from "node:path";
import { condaBin } from "./conda.js";

/** The versions that movies are tested with. `env` gives the variables that put one on the path. */
export const FFMPEGS = [
  { name: "the system's", env: async () => ({}) },
  { name: "the newest", env: async () => ({ PATH: `${await condaBin("ffmpeg")}${delimiter}${process.env.PATH}` }) },
];
