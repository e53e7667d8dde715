export const binary: string;
export function start(options: object): Promise<{
  encode(rgba: Uint8Array, width: number, height: number, settings: object): Uint8Array | null;
}>;
/** The settings of libwebp, all of which must be given. */
export const defaultOptions: object;
