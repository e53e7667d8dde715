import { startsWith } from "../../binary/bytes.ts";
import type { Format } from "../format.ts";

export const fits: Format = {
  recognises: startsWith("SIMPLE  ="),
  hasVariables: true,
  mayBeGzipped: true,
  read: async (bytes, { variable }) => (await import("./read.ts")).readFits(bytes, variable),
};
