// A patch in the fragment of a link, which no server is sent.
import { fromBase64url, toBase64url } from "@exodus/bytes/base64.js";

const PREFIX = "#patch=";
/** A few bytes of a link can stand for a thousand times as many. */
const MAX_TEXT_BYTES = 2 ** 20;

export const hasLinkedText = (): boolean => location.hash.startsWith(PREFIX);

export async function linkTo(text: string): Promise<string> {
  const deflated = new Response(new Blob([text]).stream().pipeThrough(new CompressionStream("deflate")));
  return new URL(PREFIX + toBase64url(new Uint8Array(await deflated.arrayBuffer())), location.href).href;
}

export async function linkedText(): Promise<string> {
  let size = 0;
  const bounded = new TransformStream<Uint8Array, Uint8Array>({
    transform(piece, output) {
      size += piece.length;
      if (size > MAX_TEXT_BYTES) throw new Error();
      output.enqueue(piece);
    },
  });
  try {
    const deflated = new Blob([fromBase64url(location.hash.slice(PREFIX.length))]).stream();
    return await new Response(deflated.pipeThrough(new DecompressionStream("deflate")).pipeThrough(bounded)).text();
  } catch {
    throw new Error(
      size > MAX_TEXT_BYTES ? "the patch in this link is past the limit of 1 MiB" : "this link is cut short or damaged",
    );
  }
}
