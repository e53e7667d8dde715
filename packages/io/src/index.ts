export { permuteAxes } from "./binary/axes.ts";
export { asBytes } from "./binary/bytes.ts";
export { decode, type DecodeOptions } from "./decode.ts";
export { encode, type Encoded, type EncodedFile, type EncodeOptions, type Outline, requireWritable } from "./encode.ts";
export { quote } from "./faults.ts";
export { formatOfName } from "./formats.ts";
export { fileLimits, requireWithinLimits } from "./limits.ts";
export { makeNpyHeader, type NpyHeader, npyHeaderLength, npyValues, parseNpyHeader } from "./npy/header.ts";
export {
  arrayPicture,
  channelsFirst,
  channelsLast,
  type InputFormat,
  type Layout,
  type OutputFormat,
  type Picture,
  type PictureToWrite,
  type SampleType,
} from "./picture.ts";
export { decodeText } from "./text/encoding.ts";
