const outOfMemory = /allocation failed|invalid (typed )?array (buffer )?length|could not allocate|out of memory/i;

/** What to tell the user of an error, or undefined if it is a fault of csalsa's own. */
export function complaintOf(error: unknown): string | undefined {
  if (!(error instanceof Error)) return undefined;
  if (error.name === "InputError") return error.message;
  if (error.name !== "HeapExhausted" && !outOfMemory.test(error.message)) return undefined;
  return `out of memory (${error.message.split(";")[0]}). Try a smaller --memory, or --precision float32`;
}
