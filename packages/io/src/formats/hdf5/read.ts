import type { Tensor } from "@csalsa/core";
import { withAxes } from "../../picture/named-axes.ts";
import { arrayPicture, type Picture } from "../../picture/picture.ts";
import { spacingFrom } from "../../picture/units.ts";
import { readVariable, type Variable } from "../../picture/variables.ts";
import { datasetAt } from "./dataset.ts";
import { type Hdf5File, Kind, withHdf5 } from "./file.ts";

/** Where fastMRI and Data Exchange keep their measurements. */
const MEASUREMENTS = ["kspace", "exchange/data"];
const OF_FAST_MRI = ["ismrmrd_header", "reconstruction_esc", "reconstruction_rss"];

/** What the conventions that we know say of a dataset's axes. */
function describe(file: Hdf5File, name: string, tensor: Tensor): Partial<Picture> {
  const rank = tensor.shape.length;
  const ofFastMri =
    OF_FAST_MRI.some((path) => file.kindOf(path) !== undefined) || file.attribute("/", "acquisition") !== undefined;
  if (name === "kspace" && tensor.field === "complex" && (rank === 4 || (rank === 3 && ofFastMri))) {
    return { axes: rank === 4 ? "scyx" : "syx" };
  }
  if (/^exchange\w*\/data(_white|_dark)?$/.test(name) && rank === 3) {
    const order = `${file.attribute(name, "axes") ?? "theta:y:x"}`.replace(/theta\w*/, "a").replaceAll(":", "");
    if (order === "ayx" || order === "yax") return { axes: order };
  }
  // Fiji and ilastik state the voxel's size in this attribute.
  const steps = file.attribute(name, "element_size_um");
  if (!Array.isArray(steps) || steps.length !== 3 || rank < 2 || rank > 3) return {};
  const named = withAxes(tensor, "zyx".slice(-rank), tensor.shape);
  return { ...named, ...spacingFrom(steps.slice(-named.tensor.shape.length), "µm") };
}

/** Without a name, the measurement of a known convention, or else the only array of two axes or more. */
export function readHdf5(bytes: Uint8Array, wanted?: string): Promise<Picture> {
  return withHdf5(bytes, "HDF5", (file) => {
    // A name may lead through links that the listing does not follow.
    const path = wanted?.replace(/^\/+(?=.)/, "");
    const paths = path && file.kindOf(path) === Kind.dataset ? [path] : file.paths();
    const variables = paths.flatMap((name): Variable[] => {
      const dataset = datasetAt(file, name);
      if (!dataset || "unreadable" in dataset) return dataset ? [dataset] : [];
      const read = (): Picture => {
        const tensor = dataset.values();
        return { ...arrayPicture(tensor, dataset.type, "hdf5"), ...describe(file, name, tensor) };
      };
      return [{ name, shape: dataset.shape, read }];
    });
    const pictures = variables.filter(({ shape = [] }) => shape.filter((length) => length > 1).length > 1);
    const measurement = variables.find(({ name }) => MEASUREMENTS.includes(name));
    return readVariable(variables, path, measurement ?? (pictures.length === 1 ? pictures[0] : undefined));
  });
}
