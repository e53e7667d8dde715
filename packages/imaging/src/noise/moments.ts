// Helgason and Ludwig's conditions: the k-th moment of the views is a trigonometric polynomial of degree k in the angle.
import { dot, type Tensor } from "@csalsa/core";

/** Higher moments would also measure how the pixels were projected. */
const MOMENTS = 8;
/** With fewer degrees of freedom the estimate is off by more than a tenth. */
const FEWEST = 50;

/** Removes from the vector, in place, its parts along an orthonormal basis, and returns the length of the rest. */
export function deflate(vector: Float64Array, basis: readonly Float64Array[]): number {
  // The second pass removes what rounding left of the first.
  for (const unit of [...basis, ...basis]) {
    const share = dot(vector, unit);
    for (let i = 0; i < vector.length; i++) vector[i] -= share * unit[i];
  }
  return Math.sqrt(dot(vector, vector));
}

/** Adds a vector with entries of about 1 to an orthonormal basis, unless it lies in the span. */
export function extend(basis: Float64Array[], vector: Float64Array): void {
  const length = deflate(vector, basis);
  if (length > 1e-9) basis.push(vector.map((value) => value / length));
}

/** The σ of white noise that accounts for how far the moments break the conditions. Infinite for too few views. */
export function deviationOfMoments({ shape, data }: Tensor, radians: readonly number[]): number {
  const [views, bins] = shape.slice(-2);
  const [polynomials, waves]: Float64Array[][] = [[], []];
  let [squares, freedom] = [0, 0];
  for (let degree = 0; degree < Math.min(MOMENTS, bins); degree++) {
    extend(
      polynomials,
      Float64Array.from({ length: bins }, (_, bin) => ((2 * bin + 1) / bins - 1) ** degree),
    );
    for (const wave of [Math.cos, Math.sin])
      extend(
        waves,
        Float64Array.from(radians, (angle) => wave(degree * angle)),
      );
    for (let slice = 0; slice < data.length; slice += views * bins) {
      const moments = Float64Array.from(radians, (_, view) =>
        dot(polynomials[degree], data.subarray(slice + view * bins)),
      );
      squares += deflate(moments, waves) ** 2;
      freedom += views - waves.length;
    }
  }
  return freedom < FEWEST ? Infinity : Math.sqrt(squares / freedom);
}
