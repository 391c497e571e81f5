import { type AddonStatus, loadAddon } from "./addon.ts";

type Flag = 0 | 1;

/**
 * The C++ side, in `src/devices/camera.cc`. `camera` is a descriptor that does not block. What the driver refuses
 * is thrown with its `errno`.
 */
export interface CameraCalls {
  cameraAbilities(camera: number): [captures: Flag, streams: Flag, reads: Flag];
  cameraName(camera: number): string;
  /** Each is four letters in a number, the first lowest. */
  cameraPixelFormats(camera: number): number[];
  /** The encoding is a `v4l2_ycbcr_encoding`, and never the one that means the default. */
  cameraFormat(
    camera: number,
  ): [code: number, rows: number, columns: number, bytesPerLine: number, bytes: number, encoding: number, isFull: Flag];
  /** The driver takes the nearest that it has. */
  cameraSetFormat(camera: number, code: number, rows: number, columns: number): void;
  cameraControl(camera: number, id: number): [value: number, least: number, most: number];
  cameraSetControl(camera: number, id: number, value: number): void;
  cameraInput(camera: number): [input: number];
  cameraSetInput(camera: number, input: number): void;
  /** 0 is PAL, 1 NTSC and 2 SECAM. */
  cameraNorm(camera: number): [norm: number];
  cameraSetNorm(camera: number, norm: number): void;
  cameraFrequency(camera: number, tuner: number): [frequency: number];
  cameraSetFrequency(camera: number, tuner: number, frequency: number): void;
  /** Maps about this many buffers, queues them and starts streaming. */
  cameraStart(camera: number, buffers: number): [buffers: number];
  cameraStop(camera: number): void;
  cameraQueue(camera: number, buffer: number): void;
  /** No numbers if none is filled. A damaged frame has no bytes. */
  cameraDequeue(camera: number): [] | [buffer: number, bytes: number];
  cameraCopy(camera: number, buffer: number, target: Uint8Array): void;
  /** Returns when a frame is ready, or after this long. */
  cameraWait(camera: number, milliseconds: number): void;
}

export function loadCameraCalls(): AddonStatus<CameraCalls> {
  if (process.platform !== "linux") return { problem: "cameras need Video4Linux, which only Linux has" };
  const status = loadAddon<CameraCalls>();
  return status.addon ? status : { problem: `cameras need the native addon: ${status.problem}` };
}
