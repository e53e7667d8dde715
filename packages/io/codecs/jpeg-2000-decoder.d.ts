import type { Decoder } from "./jpeg-ls-decoder.js";

export const binary: string;
export function start(options: object): Promise<{ J2KDecoder: new () => Decoder }>;
