import { startsWith } from "../../binary/bytes.ts";
import type { Format } from "../format.ts";

export const npz: Format = {
  recognises: startsWith("PK\x03\x04", "PK\x05\x06"),
  hasVariables: true,
  read: async (bytes, { variable }) => (await import("./read.ts")).readNpz(bytes, variable),
};
