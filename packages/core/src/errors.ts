/** Input that csalsa cannot work with. The message names the cause and the remedy. */
export class InputError extends Error {
  override readonly name: string = "InputError";
}

/** Runs `work`, and puts the name of a file or an array before any complaint about it. */
export function about<T>(name: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${name}: ${error.message}`, { cause: error }) : error;
  }
}

function demand(holds: boolean, name: string, expected: string, value: unknown): void {
  if (!holds) throw new InputError(`${name} must be ${expected}, but is ${String(value)}`);
}

export function requireFinite(name: string, value: number): void {
  demand(Number.isFinite(value), name, "a finite number", value);
}

export function requireNonNegative(name: string, value: number): void {
  demand(Number.isFinite(value) && value >= 0, name, "a finite number, zero or more", value);
}

export function requirePositive(name: string, value: number): void {
  demand(Number.isFinite(value) && value > 0, name, "a finite number above zero", value);
}

export function requireInteger(name: string, value: number, least: number): void {
  demand(Number.isInteger(value) && value >= least, name, `a whole number, ${least} or more`, value);
}

export function requireOneOf(name: string, value: string, choices: readonly string[]): void {
  demand(choices.includes(value), name, `one of ${choices.join(", ")}`, value);
}

export function requireKnown(name: string, declared: object, members: readonly string[]): void {
  const unknown = Object.keys(declared).find((key) => !members.includes(key));
  if (unknown) throw new InputError(`${name}.${unknown} is unknown; declare ${members.join(", ")}`);
}

/** The index of the first value that is not a finite number, or −1. */
export function firstNonFinite(values: ArrayLike<number>): number {
  // These searches are native. In a fresh process a loop takes ten times as long.
  if (values instanceof Float64Array && ![NaN, Infinity, -Infinity].some((bad) => values.includes(bad))) return -1;
  return Array.prototype.findIndex.call(values, (value) => !Number.isFinite(value));
}

export function requireAllFinite(name: string, values: ArrayLike<number>): void {
  const i = firstNonFinite(values);
  if (i >= 0) throw new InputError(`${name} holds ${values[i]} at flat index ${i}; every value must be finite`);
}

/** Catches a user's function that returns a new array, as `x.map` does. Its result would be taken for zero. */
export function requireFilled(name: string, returned: unknown, out: Float64Array | Float32Array): void {
  const fresh = Array.isArray(returned) || (ArrayBuffer.isView(returned) && returned.buffer !== out.buffer);
  if (fresh && !out.some(Boolean) && (returned as number[]).some(Boolean)) {
    throw new InputError(`${name} returned an array and left out empty; write the result into out, as with out.set(…)`);
  }
}
