// The public API of `gridpatch/grains`.
export {};
