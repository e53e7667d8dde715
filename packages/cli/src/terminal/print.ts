/** File names and text from files must not steer the terminal. */
export const printable = (text: string): string =>
  text.replace(/(?!\n)\p{Cc}/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}`);

/** A line for the user. Standard output is kept for what a command was asked to print. */
export function say(line: string): void {
  process.stderr.write(`${printable(line)}\n`);
}

export const figure = (value: number, digits = 5): string => String(Number(value.toPrecision(digits)));

export function duration(seconds: number): string {
  if (seconds < 60) return `${seconds < 10 ? figure(seconds, 2) : Math.round(seconds)} s`;
  const minutes = Math.floor(seconds / 60);
  return minutes < 60
    ? `${minutes} min ${Math.floor(seconds % 60)} s`
    : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}
