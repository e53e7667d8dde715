// Zeros that a mask marks as samples, though no scanner measures them.
import { sizeOf, stridesOf } from "@csalsa/core";
import { marginal, powerOf, type Scan, sharedPattern } from "./sampling.ts";

/** Exact zeros in a larger share of the other samples are no accident. */
const MOST_ZEROS = 0.1;

/** Whether each index lies in a run of zeros at either end. */
function outerZeros(sums: Float64Array): boolean[] {
  const padded = Array.from(sums, () => false);
  for (let i = 0; i < sums.length && sums[i] === 0; i++) padded[i] = true;
  for (let i = sums.length - 1; i >= 0 && sums[i] === 0; i--) padded[i] = true;
  return padded;
}

/** A centred scan without the bands of zeros at its edges, as from zero padding or partial Fourier. */
export function withoutPadding(scan: Scan, integers: boolean): { scan: Scan; notes: string[]; warnings: string[] } {
  const { grid, observed } = scan;
  const [power, { pattern }, strides] = [powerOf(scan), sharedPattern(scan), stridesOf(grid)];
  if (power.every((each) => each === 0)) return { scan, notes: [], warnings: [] };
  const bands = grid.map((_, axis) => outerZeros(marginal(power, grid, axis)));
  const data = observed.data.slice();
  let [padding, zeros, kept] = [0, 0, 0];
  for (let i = 0; i < power.length; i++) {
    if (power[i] === 0 && bands.some((band, axis) => band[Math.floor(i / strides[axis]) % grid[axis]])) {
      for (let at = i; at < data.length; at += sizeOf(grid)) data[at] = 0;
      padding += pattern[i];
    } else if (pattern[i] !== 0) {
      kept++;
      if (power[i] === 0) zeros++;
    }
  }
  const filled = bands.map((band) => band.filter((padded) => !padded).length).join(" × ");
  const note = `The data fill ${filled} of ${grid.join(" × ")} samples; the zeros around them were taken as not sampled.`;
  const warning =
    `${Math.round((100 * zeros) / kept)}% of the samples that the mask marks are exactly zero, so it may not be the ` +
    "mask of this scan. Without a mask, zeros are taken as not sampled";
  return {
    scan: { ...scan, observed: { ...observed, data } },
    notes: padding > 0 ? [note] : [],
    warnings: !integers && zeros > MOST_ZEROS * kept ? [warning] : [],
  };
}
