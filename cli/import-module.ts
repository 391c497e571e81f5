// This is built apart from the bundle, because code that comes from V8's cache cannot use import().
export const importModule = (url: string): Promise<Record<string, unknown>> => import(url);
