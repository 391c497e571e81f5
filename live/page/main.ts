import { startEditorPage } from "./editor-page.ts";
import { webSockets } from "./transport.ts";

startEditorPage(webSockets);
