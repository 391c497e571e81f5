// A patch as it is drawn. This folder serves both `graph` and the page, so it uses neither Node nor the DOM.
import type { Look } from "../../runtime/patch/face.ts";

export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Size {
  readonly width: number;
  readonly height: number;
}

export interface Rect extends Point, Size {}

export interface SceneBox {
  /** The id stays the same across edits, for as long as the box runs. */
  readonly id: number;
  readonly kind: "object" | "grid" | "message" | "patch" | "inert";
  readonly name?: string;
  /** What the prompt calls the box, if it has no name. */
  readonly lentName?: string;
  readonly text: string;
  readonly inlets: number;
  readonly outlets: number;
  readonly position?: Point;
  readonly look?: Look;
}

export interface SceneCord {
  readonly from: number;
  readonly outlet: number;
  readonly to: number;
  readonly inlet: number;
}

export interface Scene {
  readonly boxes: readonly SceneBox[];
  readonly cords: readonly SceneCord[];
  readonly comments: readonly { readonly text: string; readonly position: Point; readonly columns?: number }[];
}
