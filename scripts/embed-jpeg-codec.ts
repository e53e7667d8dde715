// The JPEG codec requires Node's fs and path, to read files that this build of it does not have. A user's bundler would
// stop at them. So the codec is part of our own bundle, and believes everywhere that it is not in Node.
import type { Rolldown } from "tsdown";

export const JPEG_CODEC = "@cornerstonejs/codec-libjpeg-turbo-8bit";

const EDITS: [RegExp, string][] = [
  [/var ENVIRONMENT_IS_NODE=[^;]+;/, "var ENVIRONMENT_IS_NODE=false;"],
  [/require\("fs"\)/, "undefined"],
  [/require\("path"\)/, "undefined"],
];

export const embedJpegCodec: Rolldown.Plugin = {
  name: "embed-jpeg-codec",
  transform: {
    filter: { id: /libjpegturbojs_decode\.js$/ },
    handler(code) {
      const missing = EDITS.find(([pattern]) => !pattern.test(code));
      if (missing) this.error(`${JPEG_CODEC} no longer holds ${missing[0]}`);
      return EDITS.reduce((edited, [pattern, replacement]) => edited.replace(pattern, replacement), code);
    },
  },
};
