/** Four rows of four numbers, the last of which is 0, 0, 0, 1. */
export type Affine = readonly (readonly number[])[];
export type Vector = readonly number[];

export const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const cross = (a: Vector, b: Vector): Vector =>
  [1, 2, 0].map((i) => a[i] * b[(i + 1) % 3] - a[(i + 1) % 3] * b[i]);
export const times = (factor: number, a: Vector): Vector => a.map((each) => factor * each);
export const plus = (a: Vector, factor: number, b: Vector): Vector => a.map((each, i) => each + factor * b[i]);

/** From the steps of the three indices, and the place of the first voxel. Adding 0 turns −0 into 0. */
export const affineOf = (columns: readonly Vector[]): Affine => [
  ...[0, 1, 2].map((row) => columns.map((column) => column[row] + 0)),
  [0, 0, 0, 1],
];

export const columnsOf = (affine: Affine): Vector[] =>
  [0, 1, 2, 3].map((column) => affine.slice(0, 3).map((row) => row[column]));

/** The affine of a grid that is `factors` times as fine, on which the first old voxel has its centre at `first`. */
export function refinedAffine(affine: Affine, factors: Vector, first: Vector): Affine {
  const columns = columnsOf(affine);
  const steps = factors.map((factor, i) => times(1 / factor, columns[i]));
  return affineOf([...steps, steps.reduce((origin, step, i) => plus(origin, -first[i], step), columns[3])]);
}
