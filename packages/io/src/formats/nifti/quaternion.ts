// The qform: a rotation as a unit quaternion (a, b, c, d), the voxel's sides, and whether the third axis is mirrored.
import { type Affine, affineOf, columnsOf, cross, dot, times } from "../../picture/affine.ts";

export interface Qform {
  /** b, c and d, then the origin. */
  readonly numbers: readonly number[];
  /** −1 if mirrored, else 1; then the three sides. */
  readonly pixdim: readonly number[];
}

/** DICOM's direction cosines are often given to five digits. */
const RIGHT_ANGLE = 1e-4;

export function fromQform({ numbers, pixdim }: Qform): Affine {
  const squares = dot(numbers, numbers);
  // At a half turn, what remains of 1 is rounding.
  const [a, scale] = 1 - squares < 1e-7 ? [0, 1 / Math.sqrt(squares)] : [Math.sqrt(1 - squares), 1];
  const [b, c, d] = times(scale, numbers);
  const rotation = [
    [a * a + b * b - c * c - d * d, 2 * (b * c + a * d), 2 * (b * d - a * c)],
    [2 * (b * c - a * d), a * a + c * c - b * b - d * d, 2 * (c * d + a * b)],
    [2 * (b * d + a * c), 2 * (c * d - a * b), a * a + d * d - b * b - c * c],
  ];
  const sides = [1, 2, 3].map((i) => (Math.abs(pixdim[i]) || 1) * (i === 3 && pixdim[0] < 0 ? -1 : 1));
  return affineOf([...rotation.map((column, i) => times(sides[i], column)), numbers.slice(3)]);
}

/** Undefined if the affine shears, which a qform cannot. */
export function toQform(affine: Affine): Qform | undefined {
  const columns = columnsOf(affine);
  const sides = columns.slice(0, 3).map((column) => Math.hypot(...column));
  const [x, y, third] = sides.map((side, i) => times(1 / side, columns[i]));
  if (![dot(x, y), dot(x, third), dot(y, third)].every((cosine) => Math.abs(cosine) < RIGHT_ANGLE)) return undefined;
  const mirror = Math.sign(dot(cross(x, y), third));
  const z = times(mirror, third);
  // 4qqᵀ. Its row with the largest diagonal entry gives q with the least rounding.
  const products = [
    [1 + x[0] + y[1] + z[2], y[2] - z[1], z[0] - x[2], x[1] - y[0]],
    [y[2] - z[1], 1 + x[0] - y[1] - z[2], x[1] + y[0], z[0] + x[2]],
    [z[0] - x[2], x[1] + y[0], 1 - x[0] + y[1] - z[2], y[2] + z[1]],
    [x[1] - y[0], z[0] + x[2], y[2] + z[1], 1 - x[0] - y[1] + z[2]],
  ];
  const diagonal = products.map((row, i) => row[i]);
  const row = products[diagonal.indexOf(Math.max(...diagonal))];
  const quaternion = times((row[0] < 0 ? -1 : 1) / Math.hypot(...row), row);
  return { numbers: [...quaternion.slice(1), ...columns[3]], pixdim: [mirror, ...sides] };
}
