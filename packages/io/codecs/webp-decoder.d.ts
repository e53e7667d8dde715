export const binary: string;
export function start(options: object): Promise<{
  /** Red, green, blue and alpha of each pixel. */
  decode(file: Uint8Array): { data: Uint8ClampedArray } | null;
}>;
