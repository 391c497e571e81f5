export { type LiveFlags, openLiveSession } from "../../cli/live/session.ts";
