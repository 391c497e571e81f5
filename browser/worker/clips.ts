// The frames of a movie, from a video element of the page.
import type { Owner } from "../../formats/io/format.ts";
import type { Clip, ClipFrame } from "../../formats/media.ts";
import { attempt, fail } from "../../runtime/index.ts";
import type { MovieFrame } from "../messages.ts";
import { fileAt } from "./files.ts";
import { converse } from "./page.ts";
import { gridOfBitmap } from "./pictures.ts";

export function openClip(name: string, owner: Owner): Clip {
  const { path } = attempt(`cannot read ${name}`, () => fileAt(name));
  let duration = 0;
  let latest: ClipFrame | undefined;
  let isWaiting = false;
  const page = converse<MovieFrame>((answer) => {
    if (typeof answer === "string") return owner.react(() => fail(`cannot read ${name}: ${answer}`));
    duration = answer.duration;
    if (answer.number === latest?.number) answer.bitmap.close();
    else latest = { number: answer.number, picture: gridOfBitmap(answer.bitmap, 3) };
    isWaiting = false;
  });
  const frameAt = (seconds: number): ClipFrame | undefined => {
    if (!isWaiting) page.ask({ kind: "frame", path, seconds });
    isWaiting = true;
    return latest;
  };
  frameAt(0);
  return {
    get duration() {
      return duration;
    },
    frameAt,
    close: page.close,
  };
}
