// What leaves the page as a file: a frame or a clip.
import { download } from "../../live/page/dom.ts";

const CLIP_BITS_A_SECOND = 12e6;

export function savePicture(canvas: HTMLCanvasElement): void {
  canvas.toBlob((blob) => blob && download("picture.png", blob));
}

/** Records until the function that it gives is called, or the canvas goes, and then downloads the clip. */
export function recordClip(canvas: HTMLCanvasElement, sound: MediaStreamTrack[], onEnd: () => void): () => void {
  const stream = new MediaStream([...canvas.captureStream().getTracks(), ...sound]);
  const recorder = new MediaRecorder(stream, { videoBitsPerSecond: CLIP_BITS_A_SECOND });
  recorder.ondataavailable = ({ data }) => download(data.type.includes("mp4") ? "clip.mp4" : "clip.webm", data);
  recorder.onstop = () => {
    for (const track of stream.getTracks()) track.stop();
    onEnd();
  };
  recorder.start();
  return () => recorder.stop();
}
