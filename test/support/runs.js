/** `npm test` tries fewer cases than `npm run test:slow`, which runs again each test file that imports this one. */
export const isThorough = Boolean(process.env.THOROUGH);

/** How many cases a property draws, unless RUNS asks for another number. */
export const runs = (few, all) => Number(process.env.RUNS ?? (isThorough ? all : few));
