/** How many cases a property draws: few in `npm test`, all in `npm run test:slow`, or as many as RUNS says. */
export const runs = (few, all) => Number(process.env.RUNS ?? (process.env.THOROUGH ? all : few));
