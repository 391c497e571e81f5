// The built-in font: Latin-1 in cells of 11 by 6, with two rows for accents, seven for capitals and two below.
import { Grid } from "../../runtime/index.ts";

const CODES = 256;
const HEIGHT = 11;
const WIDTH = 6;
const ACCENT_ROWS = 2;

/** Each character is followed by its rows from the top of a capital down: a base-32 digit of five pixels each. */
const SHAPES = `
  !4444404 "aaa #aavavaa $4fke5u4 %pp248jj &cik8lid '448 (2488842 )8422248 *04lel4 +044v44 ,00000448 -000v .0000044
  /11248gg 0ehjlphe 14c4444e 2eh1248v 3u11e11u 426aiv22 5vgu11he 668guhhe 7v124888 8ehhehhe 9ehhf12c :0044044
  ;00440448 <248g842 =00v0v >8421248 ?eh12404 @ehnlngf Aehhvhhh Buhhuhhu Cehggghe Duhhhhhu Evgguggv Fvgguggg
  Gehgnhhf Hhhhvhhh Ie44444e J72222ic Khikokih Lggggggv Mhrllhhh Nhhpljhh Oehhhhhe Puhhuggg Qehhhlid Ruhhukih
  Sfgge11u Tv444444 Uhhhhhhe Vhhhhaa4 Whhhllla Xhha4ahh Yhha4444 Zv1248gv [e88888e \\gg84211 ]e22222e ^4ah _0000000v
  \`842 a00e1fhf bgguhhhu c00fgggf d11fhhhf e00ehvge f698u888 g00fhhhf1e hgguhhhh i40c444e j2062222ic kggikoki
  lc44444e m00qllll n00uhhhh o00ehhhe p00uhhhugg q00fhhhf11 r00mpggg s00fge1u t88u8896 u00hhhhf v00hhaa4 w00hhlla
  x00ha4ah y00hhhhf1e z00v248v {3448443 |4444444 }o44244o ~008l2 ı00c444e
  ¡4044444 ¢04fkkkf4 £698s88v ¤0heaeh ¥hav4v44 ¦4440444 §fgehe1u ¨a ©ehnpnhe ªc2eie0u «005aka5 ¬000v11 ®ehtrrhe ¯v
  °ciic ±44v440v ²c248e ³c242c ´24 µ00hhhjtgg ¶fttd555 ·0004 ¸00000004c ¹4c44e ºciic0u »00ka5ak ¼ggi49b1 ½ggi4b23
  ¾o8q49b1 ¿4048ghe Æfkkukkn Ðe99t99e ×0ha4ah Øfjlllpu Þguhhhug ßciikihm æ00q5fkb ða4afhhe ÷040v04 ø00fjlpu þgguhhhugg`;

/** By their combining characters. The cedilla goes below, and the rest above. */
const MARKS: Readonly<Record<string, string>> = {
  "\u0300": "84",
  "\u0301": "24",
  "\u0302": "4a",
  "\u0303": "di",
  "\u0308": "a0",
  "\u030a": "ea",
  "\u0327": "4c",
};
const CEDILLA = "\u0327";
const SOFT_HYPHEN = "\u00ad";

function draw(): Grid {
  const shapes = new Map(
    SHAPES.trim()
      .split(/\s+/)
      .map((entry) => [entry[0], entry.slice(1)]),
  );
  const pixels = new Uint8Array(CODES * HEIGHT * WIDTH);
  const stamp = (code: number, top: number, rows = ""): void => {
    for (let y = 0; y < rows.length; y++)
      for (let x = 0; x < 5; x++)
        pixels[(code * HEIGHT + top + y) * WIDTH + x] |= (Number.parseInt(rows[y], 32) >> (4 - x)) & 1;
  };
  for (let code = 0; code < CODES; code++) {
    const [letter, mark] = String.fromCharCode(code).replace(SOFT_HYPHEN, "-").normalize("NFD");
    stamp(code, ACCENT_ROWS, shapes.get(mark && letter === "i" ? "ı" : letter));
    const isCapital = letter === letter.toUpperCase();
    stamp(code, mark === CEDILLA ? HEIGHT - 2 : isCapital ? 0 : ACCENT_ROWS - 1, MARKS[mark]);
  }
  return Grid.from([CODES, HEIGHT, WIDTH, 1], pixels, "int32");
}

let font: Grid | undefined;

export function builtInFont(): Grid {
  font ??= draw();
  return font;
}
