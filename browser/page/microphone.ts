// The audio worklet that hands each block of the microphone's samples to the page.
declare class AudioWorkletProcessor {
  readonly port: MessagePort;
}
declare function registerProcessor(name: string, processor: new () => AudioWorkletProcessor): void;

registerProcessor(
  "microphone",
  class extends AudioWorkletProcessor {
    process([[block]]: Float32Array[][]): boolean {
      if (block) this.port.postMessage(block);
      return false;
    }
  },
);
