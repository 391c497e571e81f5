import { startStagePage } from "./stage-page.ts";
import { webSockets } from "./transport.ts";

startStagePage(webSockets);
