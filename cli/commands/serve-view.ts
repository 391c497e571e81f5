export const serveView = undefined;
