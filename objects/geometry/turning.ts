// Exact turns and mirrors.
import { defineObject, type Grid, reverse, setting, transpose } from "../../runtime/index.ts";
import { checkPixels, widen } from "../../runtime/picture/index.ts";

const TURNS = {
  right: (picture: Grid) => reverse(transpose(picture, 0, 1), 1),
  left: (picture: Grid) => reverse(transpose(picture, 0, 1), 0),
  half: (picture: Grid) => reverse(reverse(picture, 0), 1),
};

const turn = defineObject({
  name: "#turn",
  summary: "Rotates a picture by a quarter or a half of a turn.",
  example: { box: "#turn right", send: "2 3 1 # 1 2 3 4 5 6", gives: "3 2 1 # 4 1 5 2 6 3" },
  settings: { way: setting.choice("right is clockwise.", ["right", "left", "half"]).at(1) },
  args: ["way"],
  picture: "moves",
  grid: (picture, { way }) => widen(TURNS[way](checkPixels(picture))),
});

const flip = defineObject({
  name: "#flip",
  summary: "Mirrors a picture.",
  example: { box: "#flip across", send: "2 2 1 # 1 2 3 4", gives: "2 2 1 # 2 1 4 3" },
  settings: {
    way: setting.choice("across swaps left and right, and down swaps top and bottom.", ["across", "down"]).at(1),
  },
  args: ["way"],
  picture: "moves",
  grid: (picture, { way }) => widen(reverse(checkPixels(picture), way === "down" ? 0 : 1)),
});

export const CLASSES = [turn, flip];
