import { planesOf } from "@csalsa/core";
import { damaged, quote, unsupported } from "../../guards/faults.ts";
import { requireWithinLimits } from "../../guards/limits.ts";
import type { Picture } from "../../picture/picture.ts";
import { readVariable } from "../../picture/variables.ts";
import { npyHeaderLength, parseNpyHeader } from "../npy/header.ts";
import { readNpy } from "../npy/index.ts";
import { listZip, type ZipEntry } from "./zip.ts";

/** The array's own header is checked first, so that an entry is never inflated beyond what it describes. */
function readEntry(entry: ZipEntry): Picture {
  const header = parseNpyHeader(entry.start(npyHeaderLength(entry.start(12))));
  requireWithinLimits(header.shape, planesOf(header));
  const size = header.dataOffset + header.dataBytes;
  if (entry.size !== size)
    throw damaged(".npz", `${quote(entry.name)} has ${entry.size} bytes, but its shape needs ${size}`);
  return { ...readNpy(entry.read()), format: "npz" };
}

export function readNpz(bytes: Uint8Array, variable?: string): Picture {
  const entries = listZip(bytes);
  const has = (name: string): boolean => entries.some((entry) => entry.name === name);
  const arrays = entries.filter(({ name }) => name.endsWith(".npy"));
  if (has("xl/workbook.xml") || has("content.xml")) throw unsupported("spreadsheet workbooks", "Save the sheet as CSV");
  if (arrays.length === 0 && entries.length > 0) throw unsupported("ZIP archives other than .npz", "Unpack it first");
  const variables = arrays.map((entry) => ({ name: entry.name.slice(0, -4), read: () => readEntry(entry) }));
  return readVariable(variables, variable);
}
