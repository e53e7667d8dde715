// Version 7.3 is HDF5, with each array's axes reversed and its class in an attribute.
import { fromColumnMajor } from "../../binary/axes.ts";
import { arrayPicture, type Picture } from "../../picture/picture.ts";
import { readVariable, type Variable } from "../../picture/variables.ts";
import { datasetAt } from "../hdf5/dataset.ts";
import { type Hdf5File, withHdf5 } from "../hdf5/file.ts";

const otherClasses = new Map(
  Object.entries({ char: "MATLAB strings", cell: "MATLAB cell arrays", struct: "MATLAB structs" }),
);

/** The fields of a struct are variables too, such as `scan/kspace` or `scan.kspace`. */
function variableAt(file: Hdf5File, name: string): Variable[] {
  const dataset = datasetAt(file, name);
  if (dataset && "unreadable" in dataset && file.kindOf(name) === undefined) return [dataset];
  const kind = file.attribute(name, "MATLAB_class");
  // The parts of a sparse matrix have no class.
  if (typeof kind !== "string") return [];
  if (file.attribute(name, "MATLAB_sparse")) {
    return [{ name, unreadable: "sparse matrices of version 7.3", wayOut: "Save it with full(), or with -v7" }];
  }
  if (file.attribute(name, "MATLAB_empty")) return [{ name, unreadable: "empty MATLAB arrays" }];
  if (!dataset || !/^(double|single|logical|u?int\d+)$/.test(kind)) {
    return [{ name, unreadable: otherClasses.get(kind) ?? "MATLAB objects" }];
  }
  if ("unreadable" in dataset) return [dataset];
  const shape = dataset.shape.toReversed();
  const read = (): Picture =>
    arrayPicture(fromColumnMajor({ ...dataset.values(), shape }), kind === "logical" ? "bool" : dataset.type, "mat");
  return [{ name, aliases: [name.replaceAll("/", "."), `/${name}`], shape, read }];
}

export function readLevel73(bytes: Uint8Array, wanted?: string): Promise<Picture> {
  return withHdf5(bytes, ".mat", (file) => {
    // The contents of cells and objects lie in groups whose names begin with #.
    const paths = file.paths((path) => !path.startsWith("#"));
    return readVariable(
      paths.flatMap((path) => variableAt(file, path)),
      wanted,
    );
  });
}
