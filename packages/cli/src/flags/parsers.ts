import type { Shard } from "@csalsa/jobs";
import { InvalidArgumentError } from "commander";

/** Makes the parser of a numeric flag. */
function numberWhere(expected: string, holds: (value: number) => boolean): (text: string) => number {
  return (text) => {
    const value = text.trim() === "" ? NaN : Number(text);
    if (Number.isFinite(value) && holds(value)) return value;
    throw new InvalidArgumentError(`It must be ${expected}.`);
  };
}

export const finite = numberWhere("a number", () => true);
const estimable = numberWhere("a number, or estimate", () => true);
export const numberOrEstimate = (text: string): number | "estimate" => (text === "estimate" ? text : estimable(text));
export const nonNegative = numberWhere("a number, zero or more", (value) => value >= 0);
export const positive = numberWhere("a number above zero", (value) => value > 0);
export const count = numberWhere("a whole number, 1 or more", (value) => Number.isInteger(value) && value >= 1);

/** Binary units, as Slurm and Docker have them. */
export function bytes(text: string): number {
  const [, amount, unit] = /^(\d*\.?\d+) ?([kmgt])(?:i?b)?$/i.exec(text) ?? [];
  const value = unit ? Math.floor(Number(amount) * 1024 ** ("kmgt".indexOf(unit.toLowerCase()) + 1)) : 0;
  if (value > 0 && Number.isSafeInteger(value)) return value;
  throw new InvalidArgumentError("It must be a size with its unit, such as 512M or 2G.");
}

export function shard(text: string): Shard {
  const [, index, count] = /^(\d+)\/(\d+)$/.exec(text)?.map(Number) ?? [];
  if (index >= 1 && index <= count) return { index, count };
  throw new InvalidArgumentError("It must be like 3/16, counted from 1.");
}
