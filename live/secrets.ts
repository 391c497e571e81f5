import { withoutKey } from "../formats/movies/recording/recorder.ts";

/** A typed line as a log or a history may keep it: any address in it is without its stream key. */
export const withoutKeys = (line: string): string =>
  line.replace(/\b(rtmps?|srt|udp|rtsp):\/\/[^\s"\]]+/gi, withoutKey);
