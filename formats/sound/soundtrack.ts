// The sound of a run that is being recorded, mixed in temporary files as logical time passes.
import { closeSync, openSync, readSync, writeSync } from "node:fs";
import { attempt } from "../../runtime/index.ts";
import type { SampleFormat } from "../media.ts";
import { Spool } from "../movies/spool.ts";

/** Raw float samples from logical time 0. Sounds of one rate and number of channels share one. */
export interface Mix extends SampleFormat {
  readonly spool: Spool;
  readonly descriptor: number;
}

export class Soundtrack {
  readonly mixes: Mix[] = [];

  /** Adds samples to what is there from that frame on. */
  add(format: SampleFormat, frame: number, samples: Float32Array, volume: number): void {
    attempt("cannot keep the sound for the recording", () => {
      const { descriptor, channels } = this.#mixFor(format);
      const sum = new Float32Array(samples.length);
      const position = sum.BYTES_PER_ELEMENT * channels * frame;
      readSync(descriptor, sum, 0, sum.byteLength, position);
      // A file of floats may hold NaN, which encoders refuse.
      for (let i = 0; i < sum.length; i++) if (Number.isFinite(samples[i])) sum[i] += volume * samples[i];
      for (let done = 0; done < sum.byteLength; )
        done += writeSync(descriptor, sum, done, sum.byteLength - done, position + done);
    });
  }

  remove(): void {
    for (const { descriptor, spool } of this.mixes.splice(0)) {
      closeSync(descriptor);
      spool.remove();
    }
  }

  #mixFor({ rate, channels }: SampleFormat): Mix {
    const known = this.mixes.find((each) => each.rate === rate && each.channels === channels);
    if (known) return known;
    const spool = new Spool();
    const mix = { rate, channels, spool, descriptor: openSync(spool.path, "w+") };
    this.mixes.push(mix);
    return mix;
  }
}
