// Keys and buttons in X11's terms, which every kind of window reports in.

export const STATE = { shift: 1, capsLock: 2, control: 4, alt: 8, numLock: 16, super: 64 } as const;

/** Buttons 4 and 5 are the wheel. Those beyond have no bit. */
export const buttonBit = (button: number): number => (button <= 5 ? 1 << (7 + button) : 0);

/** The names of the characters of Latin-1 that are not their own names, in runs from a first code. */
const NAMES = {
  32: `space exclam quotedbl numbersign dollar percent ampersand apostrophe parenleft parenright asterisk plus comma
    minus period slash D0 D1 D2 D3 D4 D5 D6 D7 D8 D9 colon semicolon less equal greater question at`,
  91: "bracketleft backslash bracketright asciicircum underscore grave",
  123: "braceleft bar braceright asciitilde",
  160: `nobreakspace exclamdown cent sterling currency yen brokenbar section diaeresis copyright ordfeminine
    guillemotleft notsign hyphen registered macron degree plusminus twosuperior threesuperior acute mu paragraph
    periodcentered cedilla onesuperior masculine guillemotright onequarter onehalf threequarters questiondown Agrave
    Aacute Acircumflex Atilde Adiaeresis Aring AE Ccedilla Egrave Eacute Ecircumflex Ediaeresis Igrave Iacute
    Icircumflex Idiaeresis ETH Ntilde Ograve Oacute Ocircumflex Otilde Odiaeresis multiply Oslash Ugrave Uacute
    Ucircumflex Udiaeresis Yacute THORN ssharp agrave aacute acircumflex atilde adiaeresis aring ae ccedilla egrave
    eacute ecircumflex ediaeresis igrave iacute icircumflex idiaeresis eth ntilde ograve oacute ocircumflex otilde
    odiaeresis division oslash ugrave uacute ucircumflex udiaeresis yacute thorn ydiaeresis`,
};

/** The character that a key of this name types, if it types one of Latin-1 or has a Unicode name. */
export function characterOfKey(name: string): string | undefined {
  if ([...name].length === 1) return name;
  if (/^U(10|0?[\dA-F])?[\dA-F]{4}$/.test(name)) return String.fromCodePoint(Number.parseInt(name.slice(1), 16));
  for (const [first, names] of Object.entries(NAMES)) {
    const index = names.split(/\s+/).indexOf(name);
    if (index >= 0) return String.fromCharCode(Number(first) + index);
  }
  return undefined;
}
