import type { LiveSessionOptions } from "../../live/session/session.ts";

/** Starts the live view. Its server is loaded only here, so that a run without it starts sooner. */
export const serveView: LiveSessionOptions["serveView"] = async (journal, port) =>
  (await import("../../live/view/view.ts")).View.serve(journal, port);
