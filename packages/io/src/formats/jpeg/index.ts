import { startsWith } from "../../binary/bytes.ts";
import type { Format } from "../format.ts";

export const jpeg: Format = {
  recognises: startsWith("\xff\xd8\xff"),
  read: async (bytes) => (await import("./read.ts")).readJpeg(bytes),
};
