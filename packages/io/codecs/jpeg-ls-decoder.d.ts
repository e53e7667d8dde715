export interface Decoder {
  getEncodedBuffer(length: number): Uint8Array;
  decode(): void;
  getDecodedBuffer(): Uint8Array;
}

export const binary: string;
export function start(options: object): Promise<{ JpegLSDecoder: new () => Decoder & { getInterleaveMode(): number } }>;
