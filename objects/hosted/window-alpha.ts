export * from "../../runtime/picture/window-alpha.ts";
