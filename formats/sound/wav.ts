// Float samples pass to and from FFmpeg as WAV of no stated length, whose header tells their rate and channels.
import type { SampleFormat } from "../media.ts";
import type { Subprocess } from "../movies/subprocess.ts";

const IEEE_FLOAT = 3;
const UNKNOWN_LENGTH = 0xffffffff;

export function wavHeader({ rate, channels }: SampleFormat): Buffer {
  const header = Buffer.from("RIFF....WAVEfmt ....................data....");
  header.writeUInt32LE(UNKNOWN_LENGTH, 4);
  header.writeUInt32LE(16, 16);
  header.writeUInt16LE(IEEE_FLOAT, 20);
  header.writeUInt16LE(channels, 22);
  header.writeUInt32LE(rate, 24);
  header.writeUInt32LE(4 * rate * channels, 28);
  header.writeUInt16LE(4 * channels, 32);
  header.writeUInt16LE(32, 34);
  header.writeUInt32LE(UNKNOWN_LENGTH, 40);
  return header;
}

/** Reads up to the first sample. Gives nothing if the program ends before that. */
export async function readWavHeader(program: Subprocess): Promise<SampleFormat | undefined> {
  const read = async (length: number): Promise<Buffer | undefined> => {
    const bytes = Buffer.alloc(length);
    return (await program.read(bytes)) === length ? bytes : undefined;
  };
  let format: SampleFormat | undefined;
  await read("RIFF....WAVE".length);
  for (let chunk = await read(8); chunk; chunk = await read(8)) {
    const name = chunk.toString("latin1", 0, 4);
    if (name === "data") return format;
    const length = chunk.readUInt32LE(4);
    const body = await read(length + (length % 2));
    if (body && name === "fmt ") format = { channels: body.readUInt16LE(2), rate: body.readUInt32LE(4) };
  }
  return undefined;
}
