// Films for a patch whose system has no camera. The browser's is turned on only when the patch asks for a frame.
import type { CameraRequest } from "../view/protocol.ts";
import { element } from "./dom.ts";
import type { Transport } from "./transport.ts";

type Wanted = NonNullable<CameraRequest>;

async function openCamera({ device, rows, columns }: Wanted): Promise<HTMLVideoElement> {
  const { mediaDevices } = navigator;
  const size = { width: columns, height: rows };
  let stream = await mediaDevices.getUserMedia({ video: size });
  if (device > 0) {
    // A browser lists its cameras only to a page that has been allowed one.
    const cameras = (await mediaDevices.enumerateDevices()).filter(({ kind }) => kind === "videoinput");
    stop(stream);
    if (device >= cameras.length) throw new Error(`there is no camera ${device}; the browser has ${cameras.length}`);
    stream = await mediaDevices.getUserMedia({ video: { ...size, deviceId: { exact: cameras[device].deviceId } } });
  }
  const video = Object.assign(element("video"), { srcObject: stream, muted: true, playsInline: true });
  await video.play();
  return video;
}

function stop(stream: MediaStream): void {
  for (const track of stream.getTracks()) track.stop();
}

export function serveCamera(transport: Transport): void {
  const canvas = element("canvas");
  let filming: { readonly request: string; readonly video: Promise<HTMLVideoElement> } | undefined;

  const turnOff = (): void => {
    filming?.video.then(
      (video) => stop(video.srcObject as MediaStream),
      () => {},
    );
    filming = undefined;
  };
  /** The middle of the camera's picture, where that has another shape than the one that is wanted. */
  const capture = (video: HTMLVideoElement, { rows, columns }: Wanted): ImageDataArray => {
    if (!(video.srcObject as MediaStream).active) throw new Error("it has been unplugged or turned off");
    if (canvas.width !== columns || canvas.height !== rows) Object.assign(canvas, { width: columns, height: rows });
    const context = canvas.getContext("2d", { willReadFrequently: true }) as CanvasRenderingContext2D;
    const scale = Math.max(columns / video.videoWidth, rows / video.videoHeight);
    const width = scale * video.videoWidth;
    const height = scale * video.videoHeight;
    context.drawImage(video, (columns - width) / 2, (rows - height) / 2, width, height);
    return context.getImageData(0, 0, columns, rows).data;
  };

  const answer = async (request: string): Promise<void> => {
    const wanted: CameraRequest = JSON.parse(request);
    if (request !== filming?.request) turnOff();
    if (!wanted) return;
    try {
      filming ??= { request, video: openCamera(wanted) };
      post(capture(await filming.video, wanted));
    } catch (error) {
      turnOff();
      post((error as Error).message);
    }
  };
  const post = transport("camera", { onMessage: (data) => answer(String(data)), onClose: turnOff });
}
