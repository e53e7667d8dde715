interface Encoder {
  getDecodedBuffer(frame: {
    width: number;
    height: number;
    bitsPerSample: number;
    componentCount: number;
    isSigned: boolean;
  }): Uint8Array;
  setQuality(quality: number): void;
  setProgressive(progressive: number): void;
  setSubSampling(kind: number): void;
  encode(): void;
  getEncodedBuffer(): Uint8Array;
}

export const binary: string;
export function start(options: object): Promise<{ JPEGEncoder: new () => Encoder }>;
