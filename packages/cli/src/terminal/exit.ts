export const EXIT = { bug: 1, badInput: 2, notConverged: 3 } as const;
