// The top bar: the file and the subpatch that is shown, the frame rate, and the switches of the panes.
import type { State, Update } from "../view/protocol.ts";
import { button, byId } from "./dom.ts";

export class Header {
  readonly #open: (depth: number) => void;
  /** The frames that each screen has been given since the rate was last shown. */
  readonly #frames = new Map<number, number>();
  #since = performance.now();
  #rate: number | null = null;
  #shownRate = Infinity;
  #hasFullscreenWindow = false;
  #wasDrawing = false;
  #isAtRest = false;
  #name = "";

  constructor(open: (depth: number) => void) {
    this.#open = open;
    for (const pane of ["code", "patch", "desk"]) {
      const toggle = byId(`show-${pane}`);
      toggle.addEventListener("click", () => {
        toggle.ariaPressed = String(!byId(pane).toggleAttribute("hidden"));
      });
    }
    byId("overlay").addEventListener("click", () => this.toggleOverlay());
    setInterval(() => this.#measure(), 1000);
  }

  /** The picture fills the page, with the code over it. */
  toggleOverlay(isOn?: boolean): void {
    byId("overlay").ariaPressed = String(document.body.classList.toggle("overlaid", isOn));
  }

  countFrame(screen: number): void {
    this.#frames.set(screen, (this.#frames.get(screen) ?? 0) + 1);
  }

  /** The name of the patch's file. */
  get name(): string {
    return this.#name;
  }

  showSaved(isSaved: boolean): void {
    byId("unsaved").hidden = isSaved;
    document.title = `${isSaved ? "" : "• "}${this.#name} · gridpatch`;
  }

  update(update: Update, { file, savedAs, trail }: State): void {
    if (update.file || update.trail || update.savedAs !== undefined) {
      this.#name = (savedAs ?? file).replace(/.*[\\/]/, "");
      const names = [this.#name, ...trail.map(({ text }) => text)];
      byId("trail").replaceChildren(...names.map((name, depth) => button("", name, () => this.#open(depth), name)));
    }
    if (update.recording !== undefined) {
      const { recording } = update;
      const title = recording ? `Recording to ${recording}` : "Record the windows to a movie or a stream";
      Object.assign(byId("record"), { hidden: recording === null, ariaPressed: String(Boolean(recording)), title });
    }
    if (update.stagePath !== undefined)
      Object.assign(byId("projector"), { href: update.stagePath, hidden: update.stagePath === "" });
    if (update.refusal !== undefined) byId("refusal").textContent = update.refusal;
    if (update.framesASecond !== undefined) this.#rate = update.framesASecond;
    this.#isAtRest = update.isAtRest ?? this.#isAtRest;
    if (update.framesASecond !== undefined || update.isAtRest !== undefined) this.#showRate();
    const hasFullscreenWindow = update.screens?.some(({ isFullscreen }) => isFullscreen) ?? this.#hasFullscreenWindow;
    if (hasFullscreenWindow !== this.#hasFullscreenWindow) this.toggleOverlay(hasFullscreenWindow);
    this.#hasFullscreenWindow = hasFullscreenWindow;
  }

  /** A patch that has run away sends no updates, so its last rate would stand. */
  stall(): void {
    if (this.#rate !== null) this.#rate = 0;
    this.#showRate();
  }

  end(): void {
    byId("refusal").textContent = "The run has ended, or can no longer be reached.";
    for (const id of ["record", "projector"]) byId(id).hidden = true;
    this.#rate = null;
    this.#showRate();
  }

  #measure(): void {
    const now = performance.now();
    const frames = Math.max(0, ...this.#frames.values());
    // The second in which the frames begin is not a whole one.
    this.#shownRate = frames > 0 && this.#wasDrawing ? Math.round((1000 * frames) / (now - this.#since)) : Infinity;
    this.#wasDrawing = frames > 0;
    this.#frames.clear();
    this.#since = now;
    this.#showRate();
  }

  #showRate(): void {
    const rate = byId("rate");
    rate.textContent = this.#rate === null ? "" : `${this.#rate} fps`;
    rate.className = this.#rate !== 0 ? "running" : this.#isAtRest ? "note" : "warning";
    byId("shown-rate").textContent = this.#shownRate < 0.8 * (this.#rate ?? 0) ? `${this.#shownRate} shown` : "";
  }
}
