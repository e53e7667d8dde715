declare module "@cornerstonejs/codec-libjpeg-turbo-8bit/decode" {
  interface Decoder {
    getEncodedBuffer(length: number): Uint8Array;
    decode(): void;
    getDecodedBuffer(): Uint8Array | Uint8ClampedArray;
  }

  export default function load(options: {
    print(text: string): void;
    printErr(text: string): void;
  }): Promise<{ JPEGDecoder: new () => Decoder }>;
}
