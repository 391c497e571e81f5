// What the page and the server say to each other. Both sides import this file.
import type { Look } from "../../runtime/patch/face.ts";
import type { Scene } from "../text/drawing/scene.ts";

/** Where a picture goes: to the screen of that id, to the tip over a cord, or to the log. */
export type Target = number | "probe" | "log";

export interface PictureHeader {
  readonly target: Target;
  readonly rows: number;
  readonly columns: number;
  /** The size that it has in the patch, which may be larger. */
  readonly size: readonly [rows: number, columns: number];
}

export interface Mark {
  readonly id: number;
  readonly isWarning: boolean;
  readonly message: string;
}

export interface Fault {
  readonly message: string;
  /** In the editor. */
  readonly line?: number;
}

/** What the page shows. An update has only the parts that have changed. */
export interface State {
  readonly file: string;
  readonly text: string;
  readonly scene: Scene;
  /** The patches that lead to the one in the scene, the outermost first. */
  readonly trail: readonly { readonly id: number; readonly text: string }[];
  /** The windows, and the peepholes that are not in the scene. */
  readonly screens: readonly { readonly id: number; readonly title: string }[];
  readonly marks: readonly Mark[];
  readonly framesASecond: number | null;
  readonly refusal: string | null;
  /** What flows through the cord that is pointed at. */
  readonly probe: { readonly text: string; readonly hasPicture: boolean } | null;
  readonly isStatementOpen: boolean;
}

/** The bytes of each picture follow it, as RGB in a message of their own. The page answers `ready` when it has drawn all. */
export interface Update extends Partial<State> {
  readonly looks?: Readonly<Record<number, Look>>;
  readonly log?: readonly (readonly [tone: string, text: string])[];
  readonly pictures?: readonly PictureHeader[];
  readonly applied?: { readonly text: string; readonly fault?: Fault };
  readonly completion?: { readonly line: string; readonly words: readonly string[]; readonly start: string };
}

export type Request =
  | { readonly kind: "ready" | "cancel" }
  | { readonly kind: "apply" | "enter" | "complete"; readonly text: string }
  | { readonly kind: "open"; readonly trail: readonly number[] }
  | { readonly kind: "probe"; readonly id?: number; readonly outlet?: number }
  | { readonly kind: "touch"; readonly id: number; readonly values: readonly (number | string)[] }
  /** `y` and `x` run from 0 to 1 across the picture. */
  | {
      readonly kind: "position" | "keypress" | "keyrelease";
      readonly id: number;
      readonly y: number;
      readonly x: number;
      readonly buttons: number;
      readonly key?: string;
    };
