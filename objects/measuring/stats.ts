import { convolve, defineObject, Grid } from "../../runtime/index.ts";
import { asPicture, flattened, whiteOf } from "../../runtime/picture/index.ts";
import { brightnessOf } from "./brightness.ts";
import { asPixels, meansAndVariances, totals } from "./totals.ts";

const stats = defineObject({
  name: "#stats",
  summary: "Gives the mean, the standard deviation, the least and the greatest of each channel.",
  details:
    "They come on outlets 0 to 3, in float64 and on the picture's own scale. Every pixel counts, whatever its alpha.",
  example: { send: "1 2 1 # 10 20", gives: ["3: 1 d # 20", "2: 1 d # 10", "1: 1 d # 5", "1 d # 15"] },
  outlets: 4,
  picture: "ends",
  create: ({ outlets }) => ({
    grid(grid) {
      const pixels = asPixels(grid).computed();
      const send = (outlet: number, values: readonly number[]): void =>
        outlets[outlet].send(Grid.of([values.length], values, "float64"));
      if (outlets[3].isConnected) send(3, totals(pixels, "max"));
      if (outlets[2].isConnected) send(2, totals(pixels, "min"));
      const [means, variances] = meansAndVariances(pixels);
      if (outlets[1].isConnected) send(1, variances().map(Math.sqrt));
      send(0, means);
    },
  }),
});

const LAPLACIAN = [0, 1, 0, 1, -4, 1, 0, 1, 0];

const sharpness = defineObject({
  name: "#sharpness",
  summary: "Gives a number that is low for a blurred picture.",
  details:
    "It is the variance of the Laplacian of the brightness, on the scale of 255 at any depth. What is transparent " +
    "counts as white. Compare it among pictures of one size and subject.",
  example: { send: "1 2 1 # 0 10", gives: "400" },
  picture: "ends",
  create: (box) => ({
    grid(grid) {
      const picture = asPicture(asPixels(grid), box);
      const kernel = Grid.constant([3, 3], LAPLACIAN, picture.type);
      const [, variances] = meansAndVariances(convolve(brightnessOf(flattened(picture)), kernel, { edge: "mirror" }));
      box.outlets[0].send(variances()[0] * (255 / whiteOf(picture)) ** 2);
    },
  }),
});

export const CLASSES = [stats, sharpness];
