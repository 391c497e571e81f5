// A Video4Linux device: its format, and its newest frame.
import { closeSync, constants, openSync, statSync } from "node:fs";
import { getSystemErrorName } from "node:util";
import { type CameraCalls, loadCameraCalls } from "../../../native/camera.ts";
import { alternatives, causeOf, fail, type Grid, PatchError } from "../../../runtime/index.ts";
import { type FrameFormat, leastBytes, PIXEL_FORMATS, type PixelFormat } from "./pixel-formats.ts";
import { mappedTransfer, readingTransfer, type Transfer } from "./transfers.ts";

/** A number of mapped buffers, or plain reads. */
export type TransferMode = number | "read";

export const DEFAULT_BUFFERS = 2;
const TIMEOUT_SECONDS = 5;
/** Ctrl-C cannot break into a wait, so each is short. */
const WAIT_MILLISECONDS = 100;

const NO_CAMERA = "it is not a camera";
const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "there is no such device; `gridpatch doctor` lists the cameras",
  EACCES: "permission denied; a user needs to be in the video group",
  EBUSY: "it is busy, since another program or box is using it",
  ENODEV: "it has been unplugged",
  ENXIO: "it has been unplugged",
};

export const systemErrorOf = (error: unknown): string =>
  error instanceof Error && "errno" in error && typeof error.errno === "number" ? getSystemErrorName(error.errno) : "";

export const cameraCause = (error: unknown): string => CAUSES[systemErrorOf(error)] ?? causeOf(error);

const numberOf = ({ code }: PixelFormat): number => Buffer.from(code).readUInt32LE();

export class Camera {
  readonly calls: CameraCalls;
  readonly path: string;
  /** The pixel formats that both the camera and gridpatch know. */
  readonly pixelFormats: readonly PixelFormat[];
  readonly #modes: { readonly mmap: boolean; readonly read: boolean };
  #descriptor: number | undefined;
  #mode: TransferMode;
  #running: { readonly transfer: Transfer; readonly format: FrameFormat } | undefined;
  /** Whether the frames that are ready, and the one under way, date from before a change. */
  #isOutdated = false;

  constructor(path: string) {
    const status = loadCameraCalls();
    this.calls = status.addon ?? fail(status.problem);
    this.path = path;
    if (!statSync(path).isCharacterDevice()) fail(NO_CAMERA);
    try {
      const [captures, streams, reads] = this.calls.cameraAbilities(this.descriptor);
      if (!captures) fail("it is a video device, but not one that captures pictures in a single plane");
      const codes = this.calls.cameraPixelFormats(this.descriptor);
      this.pixelFormats = PIXEL_FORMATS.filter((format) => codes.includes(numberOf(format)));
      if (this.pixelFormats.length === 0)
        fail(`it gives none of ${alternatives(PIXEL_FORMATS.map(({ name }) => name))}`);
      this.#modes = { mmap: streams === 1, read: reads === 1 };
      this.#mode = streams ? DEFAULT_BUFFERS : "read";
    } catch (error) {
      this.close();
      throw ["ENOTTY", "EINVAL"].includes(systemErrorOf(error)) ? new PatchError(NO_CAMERA) : error;
    }
  }

  get descriptor(): number {
    this.#descriptor ??= openSync(this.path, constants.O_RDWR | constants.O_NONBLOCK | constants.O_NOCTTY);
    return this.#descriptor;
  }

  get mode(): TransferMode {
    return this.#mode;
  }

  set mode(mode: TransferMode) {
    const name = mode === "read" ? mode : "mmap";
    if (!this.#modes[name]) fail(`it does not do transfer ${name}`);
    this.stop();
    this.#mode = mode;
  }

  /** The present format. An unknown pixel format is reported as the best known one, which `setFormat` then selects. */
  get format(): FrameFormat {
    const [code, rows, columns, bytesPerLine, bytes, encoding, isFull] = this.calls.cameraFormat(this.descriptor);
    const pixels = this.pixelFormats.find((format) => numberOf(format) === code) ?? this.pixelFormats[0];
    return { pixels, rows, columns, bytesPerLine, bytes, encoding, isFullRange: isFull === 1 };
  }

  /** Asks for changes, and gives the format that the driver chose. */
  setFormat(changes: Partial<Pick<FrameFormat, "pixels" | "rows" | "columns">> = {}): FrameFormat {
    this.stop();
    const { pixels, rows, columns } = { ...this.format, ...changes };
    this.calls.cameraSetFormat(this.descriptor, numberOf(pixels), rows, columns);
    return this.format;
  }

  noteChange(): void {
    this.#isOutdated = this.#running !== undefined;
  }

  /** The newest frame. Waits if no new frame has arrived, or if the driver's queue filled up and so is stale. */
  capture(): { readonly picture: Grid; readonly format: FrameFormat } {
    try {
      const { transfer, format } = this.#running ?? this.#start();
      return { picture: this.#newest(transfer, format), format };
    } catch (error) {
      // The next bang opens the device afresh, and so finds a camera that has been plugged in again.
      this.close();
      throw error;
    }
  }

  /** A driver takes no new format, input or norm while it streams. */
  stop(): void {
    const running = this.#running;
    this.#running = undefined;
    this.#isOutdated = false;
    running?.transfer.stop();
  }

  close(): void {
    this.stop();
    if (this.#descriptor !== undefined) closeSync(this.#descriptor);
    this.#descriptor = undefined;
  }

  #start(): { transfer: Transfer; format: FrameFormat } {
    const format = this.setFormat();
    const transfer =
      this.#mode === "read"
        ? readingTransfer(this.descriptor, format.bytes, () => this.close())
        : mappedTransfer(this.calls, this.descriptor, this.#mode);
    this.#running = { transfer, format };
    return this.#running;
  }

  #newest(transfer: Transfer, format: FrameFormat): Grid {
    const deadline = performance.now() + TIMEOUT_SECONDS * 1000;
    let { count, last } = transfer.drain();
    let unwanted = this.#isOutdated ? count + 1 : count >= transfer.room ? count : 0;
    let problem = `it gave no frame in ${TIMEOUT_SECONDS} seconds`;
    this.#isOutdated = false;
    for (;;) {
      if (count > unwanted && last && last.length >= leastBytes(format))
        try {
          return format.pixels.decode(last, format);
        } catch (error) {
          // A USB camera spoils a frame now and then.
          problem = `its frames are damaged: ${causeOf(error)}`;
        }
      unwanted = Math.max(0, unwanted - count);
      if (performance.now() > deadline) fail(problem);
      this.calls.cameraWait(this.descriptor, WAIT_MILLISECONDS);
      ({ count, last } = transfer.drain());
    }
  }
}
