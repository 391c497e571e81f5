export const latin1 = (text: string): Buffer => Buffer.from(text, "latin1");
