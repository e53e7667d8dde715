import { latin1 } from "../../binary/bytes.ts";
import type { Format } from "../format.ts";

export const pnm: Format = {
  // A table may have a heading such as "P1 P2". An editor may have put a byte-order mark before a plain file.
  recognises: (bytes) => /^(\xef\xbb\xbf)?\s*P[2356]\s*(#|\s\d|\s$)/.test(latin1(bytes.subarray(0, 64))),
  read: async (bytes) => (await import("./read.ts")).readPnm(bytes),
};
