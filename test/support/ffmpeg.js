/** The FFmpeg on the PATH. `test/systems/ffmpeg.test.js` puts other versions there. */
export const FFMPEGS = [{ name: "the system's", env: async () => ({}) }];
