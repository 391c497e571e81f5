/** Asked before anything is opened. A process that runs other people's patches replaces these with ones that refuse. */
export const access = {
  checkFile(_path: string): void {},
  /** Asked as well before a regular file is written. */
  checkWriting(_path: string): void {},
  checkDevice(_device: { readonly name: string }): void {},
};
