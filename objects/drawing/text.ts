import type { Font } from "fontkit";
import { faceNamed } from "../../formats/pictures/fonts/faces.ts";
import { type Layout, layOut } from "../../formats/pictures/fonts/layout.ts";
import { abridged, attempt, defineObject, type Grid, setting } from "../../runtime/index.ts";
import { memoizeLast } from "../../runtime/memoize.ts";
import { type FileName, fileSetting } from "../../runtime/patch/resources.ts";
import { asPicture, broughtTo, colour, inPixels, length, overlaid, WHITE } from "../../runtime/picture/index.ts";
import { bounded, fromZeroToOne, inOrder } from "../../runtime/picture/settings.ts";
import { lettering } from "./lettering.ts";
import { ANCHORS, cornerOf, MAX_HEIGHTS, PLACE } from "./placing.ts";

/** In ems. */
const MARGIN = 0.5;

const text = defineObject({
  name: "#text",
  summary: "Writes any Unicode text over a picture.",
  details:
    "Put quotes around a text that has a comma, and write \\n for a new line. Lines align with the anchor. The fonts " +
    "sans, serif and mono come with gridpatch, each also in bold and italic. A character that the font lacks is taken " +
    "from any that is installed, and emoji are in colour if a colour font is.",
  example: { box: "#text █, size 2", send: "1 1 1 # 0", gives: "1 1 1 # 255" },
  usage: "WORDS…",
  settings: inOrder({
    text: setting.text("The words.", "gridpatch"),
    font: fileSetting("A family, perhaps with a style as in serif bold, or a .ttf, .otf or .woff file.", "sans"),
    size: length("The font's size.", 0.1, MAX_HEIGHTS),
    colour: colour("The ink.", WHITE).also("color"),
    ...PLACE,
    width: setting.optional(bounded("A text that is wider than this share of the picture shrinks.", 1, 0), "any"),
    shadow: setting.number("How dark a shadow it casts, from 0 to 1.", 0),
    outline: setting.number("How dark a line it has around it, from 0 to 1.", 0),
  }).settings,
  args: ["text…"],
  picture: "keeps",
  create(box) {
    const { session, settings } = box;
    const faceOf = memoizeLast(({ name }: FileName) => faceNamed(name, session.placesFor(name, box.enclosure.folder)));
    const layoutOf = memoizeLast((words: string, face: Font) => {
      const layout = attempt(`cannot use the font ${settings.font.name}`, () =>
        layOut(words.replaceAll("\\n", "\n"), face),
      );
      if (layout.missing.length > 0)
        box.warn(`no font here has ${abridged(layout.missing.join(" "))}; name one that does with font FILE`);
      return layout;
    });
    let drawn: { layout: Layout; key: string; label: ReturnType<typeof lettering> } | undefined;

    const written = (picture: Grid): Grid => {
      const { size, colour, anchor, width = Infinity } = settings;
      const [rows, columns] = picture.dims;
      if (settings.text === "") return picture;
      const layout = layoutOf(settings.text, faceOf(settings.font));
      if (layout.width === 0) return picture;
      const em = Math.min(inPixels(size, picture), (width * columns) / layout.width);
      // A text that has been made to fit must not be pushed out again by its margin.
      const margin = Math.min(MARGIN * em, width <= 1 ? columns - layout.width * em : Infinity);
      const corner = cornerOf(settings, [layout.height * em, layout.width * em], picture.dims, margin);
      const [shadow, outline] = [settings.shadow, settings.outline].map(fromZeroToOne);
      const style = { rows, columns, em, corner, alignment: ANCHORS[anchor][1], colour, shadow, outline };
      const key = JSON.stringify(style);
      if (drawn?.layout !== layout || drawn.key !== key) drawn = { layout, key, label: lettering(layout, style) };
      const { label } = drawn;
      return label ? overlaid(picture, broughtTo(label.sprite, picture), label.corner) : picture;
    };
    return { grid: (picture) => box.outlets[0].send(written(asPicture(picture, box))) };
  },
});

export const CLASSES = [text];
