export { permuteAxes } from "./binary/axes.ts";
export { asBytes } from "./binary/bytes.ts";
export { decode, type DecodeOptions } from "./decode.ts";
export { encode, type Encoded, type EncodedFile, type EncodeOptions, type Outline, requireWritable } from "./encode.ts";
export { quote } from "./guards/faults.ts";
export { formatOfName } from "./formats.ts";
export { fileLimits, requireWithinLimits } from "./guards/limits.ts";
export { makeNpyHeader, type NpyHeader, npyHeaderLength, npyValues, parseNpyHeader } from "./formats/npy/header.ts";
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
} from "./picture/picture.ts";
export { decodeText } from "./formats/text/encoding.ts";
