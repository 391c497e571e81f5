// An X11 window, new or another program's, and its events. This runs in the device thread.
import type { WindowImage } from "../exchange.ts";
import { buttonBit } from "../keys.ts";
import { CLOSED, cornerOf, FIRST_LOOK, type Look, type PixelLayout } from "../look.ts";
import { Presenter } from "../presenter.ts";
import type { Address } from "./address.ts";
import { Appearance } from "./appearance.ts";
import { prepareColours } from "./colormap.ts";
import { Connection } from "./connection.ts";
import { Images } from "./images.ts";
import { Keyboard } from "./keyboard.ts";
import { MASK, type XEvent } from "./library.ts";

const EVENTS = MASK.keys | MASK.buttonPress | MASK.buttonRelease | MASK.motion | MASK.exposure | MASK.structure;
/** Above these bits, XKB puts the keyboard's group. */
const STATE_BITS = 0x1fff;
/** BadWindow and BadDrawable, which follow when a window goes while it is drawn in. */
const GONE = [3, 9];
const NORTH_WEST = 1;

export class X11Window extends Presenter {
  readonly #keyboard = new Keyboard();
  #connection!: Connection;
  #appearance!: Appearance;
  #images: Images | undefined;
  #id = 0;
  #context = 0;
  #isOwn = false;
  #size: readonly number[] = FIRST_LOOK.size;
  /** Where the picture is in the window, and how large, to tell when it leaves traces. */
  #corner: readonly number[] = [0, 0];
  #placement = "";
  /** Events are taken in turn, since a key must wait for the new keyboard map that came before it. */
  #events: Promise<void> = Promise.resolve();

  async open(address: Address): Promise<PixelLayout> {
    this.#connection = new Connection(address.display);
    await this.#connection.open();
    return this.#connection.patiently(this.#prepare(address));
  }

  protected async present(changes: Partial<Look>, frame: WindowImage | undefined): Promise<void> {
    await this.#appearance.change(changes);
    if (frame) {
      const size = [frame.rows, frame.columns];
      this.#corner = cornerOf(size, this.#size, this.#isOwn && this.#appearance.look.isFullscreen === true);
      const placement = `${this.#corner} ${size}`;
      if (this.#isOwn && placement !== this.#placement) this.#connection.client.ClearArea(this.#id, 0, 0, 0, 0, 0);
      this.#placement = placement;
      await this.#images?.put(frame, this.#context, this.#corner);
    }
    await this.#connection.sync();
  }

  protected release(): void {
    this.#images?.close();
    this.#connection?.close();
  }

  async #prepare({ window, usesStripes }: Address): Promise<PixelLayout> {
    const connection = this.#connection;
    const { client, screen } = connection;
    this.#isOwn = window === undefined;
    const id = window === "root" ? screen.root : (window ?? client.AllocID());
    this.#id = id;
    this.#context = client.AllocID();
    const [height, width] = FIRST_LOOK.size;
    const values = { backgroundPixel: screen.black_pixel, bitGravity: NORTH_WEST };
    if (this.#isOwn) client.CreateWindow(id, screen.root, 0, 0, width, height, 0, 0, 0, 0, values);
    const drawable = await connection.drawable(id);
    const hasManager = ((await connection.ask("GetWindowAttributes", screen.root)).allEventMasks & MASK.redirect) !== 0;
    // Installing a colormap is a window manager's job, for the windows that it manages.
    const layout = prepareColours(connection, drawable, usesStripes, !hasManager || !this.#isOwn);
    this.#images = new Images(connection, drawable);
    this.#appearance = new Appearance(connection, id, this.#isOwn, hasManager);
    await Promise.all([this.#appearance.introduce(), this.#keyboard.load(connection)]);
    // Only one client may hear a window's button presses.
    const taken = (await connection.askOf("GetWindowAttributes", id)).allEventMasks & MASK.buttonPress;
    client.ChangeWindowAttributes(id, { eventMask: EVENTS & ~taken });
    client.CreateGC(this.#context, id, { graphicsExposures: 0 });
    this.#listen();
    if (this.#isOwn) client.MapWindow(id);
    await connection.sync();
    return layout;
  }

  #listen(): void {
    const connection = this.#connection;
    connection.onLoss = (problem) => this.lose(problem);
    connection.onRefusal = ({ error, message }) => {
      if (!GONE.includes(error)) this.emit({ warning: `${connection.server} refused a request: ${message}` });
    };
    connection.client.on("event", (event: XEvent) => {
      this.#events = this.#events.then(() => this.#handle(event)).catch(() => {});
    });
  }

  async #handle(event: XEvent): Promise<void> {
    const { name, keycode } = event;
    const y = event.y - this.#corner[0];
    const x = event.x - this.#corner[1];
    const state = event.buttons & STATE_BITS;
    switch (name) {
      case "MotionNotify":
        return this.emit({ selector: "position", atoms: [y, x, state] });
      case "ButtonPress":
        return this.emit({ selector: "position", atoms: [y, x, state | buttonBit(keycode)] });
      case "ButtonRelease":
        return this.emit({ selector: "position", atoms: [y, x, state & ~buttonBit(keycode)] });
      case "KeyPress":
      case "KeyRelease": {
        const after = this.#keyboard.stateAfter(keycode, name === "KeyPress", state);
        const selector = name === "KeyPress" ? "keypress" : "keyrelease";
        return this.emit({ selector, atoms: [y, x, after, this.#keyboard.nameOf(keycode)] });
      }
      case "MappingNotify":
        return this.#keyboard.load(this.#connection);
      case "ConfigureNotify":
        this.#size = [event.height, event.width];
        return this.#appearance.look.isFullscreen === undefined ? undefined : this.redraw();
      case "Expose":
        return this.redraw();
      case "DestroyNotify":
        return this.lose(CLOSED);
      case "ClientMessage":
        if (event.data[0] === this.#appearance.atoms.WM_DELETE_WINDOW) this.lose(CLOSED);
    }
  }
}
