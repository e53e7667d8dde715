import type { SampleType } from "../../picture/picture.ts";

/** The types of data elements, other than numbers. */
export const Element = { matrix: 14, compressed: 15 } as const;

export const Flag = { logical: 0x200, complex: 0x800 } as const;

export const sparseClass = 5;

/** Each numeric type with its code as a data element, and as the class of an array. */
export const numericCodes: readonly { type: SampleType; element: number; arrayClass: number }[] = [
  { type: "float64", element: 9, arrayClass: 6 },
  { type: "float32", element: 7, arrayClass: 7 },
  { type: "int8", element: 1, arrayClass: 8 },
  { type: "uint8", element: 2, arrayClass: 9 },
  { type: "int16", element: 3, arrayClass: 10 },
  { type: "uint16", element: 4, arrayClass: 11 },
  { type: "int32", element: 5, arrayClass: 12 },
  { type: "uint32", element: 6, arrayClass: 13 },
  { type: "int64", element: 12, arrayClass: 14 },
  { type: "uint64", element: 13, arrayClass: 15 },
];
