// The cases of `stills` that take long: the slow codecs at 12 megapixels, and 120 megapixels.
import { compare } from "./stills.mjs";

export default function stillsLarge() {
  compare([3000, 4000, 1, ["webp", "gif", "avif", "heic"]], [10000, 12000, 1, ["jpg", "png", "tif", "ppm"]]);
}
