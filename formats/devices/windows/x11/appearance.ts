// A window's size, place, title, border and cursor, as the ICCCM and EWMH have a client ask for them.
import { FIRST_LOOK, type Look } from "../look.ts";
import type { Connection } from "./connection.ts";

const ATOMS = [
  ...["ATOM", "CARDINAL", "STRING", "UTF8_STRING"],
  ...["WM_CLASS", "WM_DELETE_WINDOW", "WM_HINTS", "WM_NAME", "WM_NORMAL_HINTS", "WM_PROTOCOLS", "WM_SIZE_HINTS"],
  ...["_MOTIF_WM_HINTS", "_NET_WM_NAME", "_NET_WM_STATE", "_NET_WM_STATE_FULLSCREEN"],
] as const;

type AtomName = (typeof ATOMS)[number];

const HINT = { input: 1, userPosition: 1, fixedSize: 16 | 32, decorations: 2 };
const MAX_TITLE = 4096;
const [BLACK, WHITE] = [0, 0xffff].map((level) => ({ R: level, G: level, B: level }));

export class Appearance {
  readonly atoms = {} as Record<AtomName, number>;
  look: Partial<Look> = { size: FIRST_LOOK.size };
  readonly #connection: Connection;
  readonly #id: number;
  /** Another program's window keeps its size. */
  readonly #isOwn: boolean;
  readonly #hasManager: boolean;

  constructor(connection: Connection, id: number, isOwn: boolean, hasManager: boolean) {
    this.#connection = connection;
    this.#id = id;
    this.#isOwn = isOwn;
    this.#hasManager = hasManager;
  }

  async introduce(): Promise<void> {
    const numbers = await Promise.all(ATOMS.map((name) => this.#connection.ask("InternAtom", false, name)));
    for (const [i, name] of ATOMS.entries()) this.atoms[name] = numbers[i];
    if (!this.#isOwn) return;
    this.#set("WM_CLASS", "STRING", Buffer.from("gridpatch\0Gridpatch\0"));
    this.#set("WM_PROTOCOLS", "ATOM", [this.atoms.WM_DELETE_WINDOW]);
    this.#set("WM_HINTS", "WM_HINTS", [HINT.input, 1, 0, 0, 0, 0, 0, 0, 0]);
    this.#setTitle(FIRST_LOOK.title);
  }

  async change(wanted: Partial<Look>): Promise<void> {
    const before = this.look;
    this.look = { ...before, ...wanted };
    const differs = (name: keyof Look): boolean => String(this.look[name]) !== String(before[name]);
    const { title, hasBorder, cursor, isFullscreen } = this.look;
    if (title !== undefined && differs("title")) this.#setTitle(title);
    if (cursor !== undefined && differs("cursor")) this.#setCursor(cursor);
    if (differs("hasBorder"))
      this.#set("_MOTIF_WM_HINTS", "_MOTIF_WM_HINTS", [HINT.decorations, 0, Number(hasBorder), 0, 0]);
    if (!this.#isOwn) {
      if (wanted.position)
        this.#connection.client.ConfigureWindow(this.#id, { y: wanted.position[0], x: wanted.position[1] });
    } else if (differs("isFullscreen") && isFullscreen) await this.#fillScreen();
    else if (!isFullscreen && (differs("isFullscreen") || differs("size") || wanted.position)) {
      if (before.isFullscreen) this.#askForFullscreen(false);
      this.#place(wanted.position ?? (before.isFullscreen ? this.look.position : undefined));
    }
  }

  #set(name: AtomName, type: AtomName, value: Buffer | readonly number[]): void {
    const bits = Buffer.isBuffer(value) ? 8 : 32;
    this.#connection.client.ChangeProperty(0, this.#id, this.atoms[name], this.atoms[type], bits, value);
  }

  #setTitle(whole: string): void {
    const title = whole.slice(0, MAX_TITLE);
    const isLatin = !/[^\0-\xff]/.test(title);
    this.#set("WM_NAME", isLatin ? "STRING" : "UTF8_STRING", Buffer.from(title, isLatin ? "latin1" : "utf8"));
    this.#set("_NET_WM_NAME", "UTF8_STRING", Buffer.from(title));
  }

  #setSizeHints(flags: number, [height, width]: readonly number[]): void {
    this.#set("WM_NORMAL_HINTS", "WM_SIZE_HINTS", [
      flags,
      0,
      0,
      0,
      0,
      width,
      height,
      width,
      height,
      ...Array(9).fill(0),
    ]);
  }

  #place(position: Look["position"] | undefined): void {
    const [height, width] = this.look.size ?? FIRST_LOOK.size;
    this.#setSizeHints(HINT.fixedSize | (this.look.position ? HINT.userPosition : 0), [height, width]);
    this.#connection.client.ConfigureWindow(this.#id, {
      width,
      height,
      ...(position && { y: position[0], x: position[1] }),
    });
  }

  async #fillScreen(): Promise<void> {
    const { client, screen } = this.#connection;
    // Window managers will not stretch a window of a fixed size.
    this.#setSizeHints(0, [0, 0]);
    this.#askForFullscreen(true);
    if (this.#hasManager) return;
    const { width, height } = await this.#connection.ask("GetGeometry", screen.root);
    client.ConfigureWindow(this.#id, { x: 0, y: 0, width, height, stackMode: 0 });
  }

  #askForFullscreen(isWanted: boolean): void {
    const { client, screen } = this.#connection;
    const { _NET_WM_STATE: state, _NET_WM_STATE_FULLSCREEN: fullscreen } = this.atoms;
    client.SendClientMessage(screen.root, this.#id, state, 32, [Number(isWanted), fullscreen, 0, 1, 0]);
  }

  #setCursor(shape: Look["cursor"]): void {
    const { client } = this.#connection;
    const cursor = client.AllocID();
    const source = client.AllocID();
    const context = client.AllocID();
    if (shape === "hidden") {
      client.CreatePixmap(source, this.#id, 1, 1, 1);
      client.CreateGC(context, source, { foreground: 0 });
      client.PolyFillRectangle(source, context, [0, 0, 1, 1]);
      client.CreateCursor(cursor, source, source, BLACK, BLACK, 0, 0);
      client.FreeGC(context);
      client.FreePixmap(source);
    } else {
      client.OpenFont(source, "cursor");
      client.CreateGlyphCursor(cursor, source, source, 2 * shape, 2 * shape + 1, BLACK, WHITE);
      client.CloseFont(source);
    }
    client.ChangeWindowAttributes(this.#id, { cursor });
    // The window keeps the cursor alive.
    client.FreeCursor(cursor);
    for (const id of [cursor, source, context]) client.ReleaseID(id);
  }
}
