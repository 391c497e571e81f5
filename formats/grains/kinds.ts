import type { AudioGrain, CodedAudioGrain } from "./audio.ts";
import type { EmptyGrain, EventGrain } from "./grain.ts";
import type { CodedVideoGrain, VideoGrain } from "./video.ts";

/** A grain of any kind. Its `type` tells which. */
export type Grain = VideoGrain | CodedVideoGrain | AudioGrain | CodedAudioGrain | EventGrain | EmptyGrain;
