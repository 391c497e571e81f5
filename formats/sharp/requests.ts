// What sharp can be asked, and the answering of it in whichever thread awaits it.
import type { Metadata } from "../exif.ts";
import { type Decoded, type Pixels, SharpCodec, type SharpFormat } from "./codec.ts";

export interface Questions {
  version: object;
  decode: { readonly file: Uint8Array; readonly isTransferable: boolean };
  describe: { readonly file: Uint8Array };
  encode: { readonly format: SharpFormat; readonly pixels: Pixels; readonly quality?: number };
  convert: { readonly format: SharpFormat; readonly file: Uint8Array; readonly quality?: number };
}

export interface Results {
  version: string;
  decode: Decoded[];
  describe: Metadata;
  encode: Uint8Array;
  convert: Uint8Array;
}

export type Job = keyof Questions;
export type Request = { [J in Job]: { readonly job: J } & Questions[J] }[Job];
export type Reply = { readonly result: Results[Job] } | { readonly problem: string };

let loading: Promise<SharpCodec> | undefined;

async function resultOf(request: Request): Promise<Results[Job]> {
  loading ??= SharpCodec.load();
  const codec = await loading;
  switch (request.job) {
    case "version":
      return codec.version;
    case "decode":
      return codec.decode(request.file, request.isTransferable);
    case "describe":
      return codec.describe(request.file);
    case "encode":
      return codec.encode(request.format, request.pixels, request.quality);
    case "convert":
      return codec.convert(request.format, request.file, request.quality);
  }
}

export function answer(request: Request): Promise<Reply> {
  return resultOf(request).then(
    (result) => ({ result }),
    (error) => ({ problem: error instanceof Error ? error.message : String(error) }),
  );
}
