// The patch, drawn as boxes and cords.
import { layOutScene } from "../drawing/layout.ts";
import type { Rect, Scene, SceneCord } from "../drawing/scene.ts";
import { wrapped } from "../drawing/sizes.ts";
import { type Mark, NO_SCREEN, type State, type Update } from "../view/protocol.ts";
import { BoxView, type Surroundings, shapeOf } from "./box.ts";
import { byId, element, place } from "./dom.ts";
import { sendKeys } from "./events.ts";
import { Viewport } from "./viewport.ts";

function svg(tag: string, attributes: Readonly<Record<string, string>>, ...children: Node[]): SVGElement {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

const RESIZE_REST_MS = 80;

const roomIn = ({ clientWidth, clientHeight }: HTMLElement): string => `${clientWidth} ${clientHeight}`;

export class PatchView {
  readonly viewport = new Viewport(byId("patch"), byId("canvas"));
  readonly tipCanvas = byId("tip").firstElementChild as HTMLCanvasElement;
  readonly #tip = byId("tip");
  readonly #surroundings: Surroundings;
  #boxes = new Map<number, { shape: string; view: BoxView }>();
  #scene: Scene | undefined;
  #room = "";
  #marks: readonly Mark[] = [];
  #selected: number | undefined;
  #isPointing = false;

  /** `onClick` is told whether the box does nothing of its own with a click. */
  constructor(surroundings: Surroundings, onClick: (id: number, isPlain: boolean) => void) {
    this.#surroundings = surroundings;
    sendKeys(byId("patch"), NO_SCREEN, surroundings.send);
    // The drawing is laid out for the shape of its pane, once that has come to rest.
    let timer: ReturnType<typeof setTimeout> | undefined;
    new ResizeObserver(() => {
      this.viewport.hold();
      clearTimeout(timer);
      timer = setTimeout(
        () => this.#scene && this.#room !== roomIn(byId("patch")) && this.draw(this.#scene),
        RESIZE_REST_MS,
      );
    }).observe(byId("patch"));
    byId("fit").addEventListener("click", () => this.viewport.reset());
    byId("canvas").addEventListener("click", ({ target }) => {
      const [id] = [...this.#boxes].find(([, { view }]) => view.element.contains(target as Node)) ?? [];
      if (id !== undefined) onClick(id, !(target as Element).closest("button, input, canvas, .control"));
    });
  }

  draw(scene: Scene): void {
    const { clientWidth: width, clientHeight: height } = byId("patch");
    const { frames, paths, bounds } = layOutScene(scene, { width, height });
    this.#scene = scene;
    this.#room = roomIn(byId("patch"));
    const old = this.#boxes;
    this.#boxes = new Map();
    for (const box of scene.boxes) {
      const shape = shapeOf(box);
      const earlier = old.get(box.id);
      const view = earlier?.shape === shape ? earlier.view : new BoxView(box, this.#surroundings);
      view.move(frames.get(box.id) as Rect);
      view.element.classList.toggle("selected", box.id === this.#selected);
      if (view === earlier?.view) old.delete(box.id);
      else byId("canvas").append(view.element);
      this.#boxes.set(box.id, { shape, view });
    }
    for (const { view } of old.values()) view.element.remove();
    this.#point(undefined);
    byId<SVGElement>("cords").replaceChildren(...scene.cords.map((cord, i) => this.#cord(cord, paths[i])));
    byId("comments").replaceChildren(
      ...scene.comments.map(({ text, position, columns }) => {
        const comment = element("p", "", wrapped(text, columns).join("\n"));
        place(comment, { left: position.x, top: position.y });
        return comment;
      }),
    );
    this.viewport.hold(bounds);
    this.mark(this.#marks);
  }

  show(looks: NonNullable<Update["looks"]>): void {
    for (const [id, look] of Object.entries(looks)) this.#boxes.get(Number(id))?.view.show(look);
  }

  mark(marks: readonly Mark[]): void {
    this.#marks = marks;
    for (const [id, { view }] of this.#boxes)
      view.mark(marks.find((mark) => mark.id === id && !mark.isWarning) ?? marks.find((mark) => mark.id === id));
  }

  /** Highlights the box at the editor's cursor, and brings it into view. */
  select(selected: number | undefined): void {
    if (selected === this.#selected) return;
    this.#selected = selected;
    for (const [id, { view }] of this.#boxes) {
      view.element.classList.toggle("selected", id === selected);
      if (id === selected) this.viewport.reveal(view.element);
    }
  }

  tell(probe: State["probe"]): void {
    this.#tip.hidden = probe === null;
    this.#tip.lastElementChild?.replaceChildren(probe?.text ?? "");
    this.tipCanvas.hidden = !probe?.hasPicture;
  }

  #point(cord: SceneCord | undefined): void {
    if (cord || this.#isPointing) this.#surroundings.send({ kind: "probe", id: cord?.from, outlet: cord?.outlet });
    this.#isPointing = cord !== undefined;
  }

  /** A wide, unseen stroke makes the thin one easy to point at. */
  #cord(cord: SceneCord, d: string): SVGElement {
    const group = svg("g", { class: "cord" }, svg("path", { d, class: "reach" }), svg("path", { d }));
    group.addEventListener("pointerenter", () => this.#point(cord));
    group.addEventListener("pointerleave", () => this.#point(undefined));
    group.addEventListener("pointermove", ({ clientX, clientY }) => {
      place(this.#tip, { left: clientX, top: clientY });
      this.#tip.classList.toggle("leftwards", clientX > 0.7 * innerWidth);
      this.#tip.classList.toggle("upwards", clientY > 0.65 * innerHeight);
    });
    return group;
  }
}
