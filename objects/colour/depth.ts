// What lets one filter serve pictures of 8 bits and, under --depth 16, of 16.
import { defineObject } from "../../runtime/index.ts";
import { inWide } from "../../runtime/picture/picture.ts";

/** 255 times this is 65535. */
const WIDENING = 257;

const white = defineObject({
  name: "#white",
  summary: "Gives the greatest value of a picture: 255, or 65535 under --depth 16.",
  details: "It sends it when the patch has loaded, and for any message.",
  example: { gives: "255" },
  create(box) {
    const send = (): void => box.outlets[0].send(box.session.maxValue);
    box.onLoad(send);
    return { anything: send };
  },
});

const to8Bit = defineObject({
  name: "#to_8bit",
  summary: "Scales a picture's values to 0…255, for boxes that know no other range.",
  details: "Under --depth 16 it gives (x + 128) / 257. Otherwise it changes nothing.",
  example: { send: "0 128 255", gives: "3 # 0 128 255" },
  grid: (picture, _, { session }) =>
    session.maxValue === 255 ? picture : inWide(picture, (x) => x.op("+", WIDENING >> 1).op("div", WIDENING)),
});

const from8Bit = defineObject({
  name: "#from_8bit",
  summary: "Scales values of 0…255 to the range of a picture.",
  details: "Under --depth 16 it gives 257x. Otherwise it changes nothing.",
  example: { send: "0 128 255", gives: "3 # 0 128 255" },
  grid: (picture, _, { session }) => (session.maxValue === 255 ? picture : inWide(picture, (x) => x.op("*", WIDENING))),
});

export const CLASSES = [white, to8Bit, from8Bit];
