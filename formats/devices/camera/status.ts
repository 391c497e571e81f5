import { existsSync, readdirSync } from "node:fs";
import { Camera, cameraCause } from "./device.ts";

export interface CameraStatus {
  readonly path: string;
  readonly name?: string;
  readonly colorspaces?: readonly string[];
  readonly problem?: string;
}

function statusOf(path: string): CameraStatus {
  try {
    const camera = new Camera(path);
    const name = camera.calls.cameraName(camera.descriptor);
    camera.close();
    return { path, name, colorspaces: camera.pixelFormats.map((format) => format.name) };
  } catch (error) {
    return { path, problem: cameraCause(error) };
  }
}

/** Every video device, without disturbing one that is in use. */
export function cameraStatus(): CameraStatus[] {
  const numbers = (existsSync("/dev") ? readdirSync("/dev") : []).flatMap(
    (name) => /^video(\d+)$/.exec(name)?.[1] ?? [],
  );
  return numbers.sort((a, b) => Number(a) - Number(b)).map((number) => statusOf(`/dev/video${number}`));
}
