/** A figure as a note quotes it. */
export const rounded = (value: number): number => Number(value.toPrecision(3));
