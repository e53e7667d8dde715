// The Kaiser–Bessel window φ(t) = I₀(β√(1 − (2t/WIDTH)²)), with the β of Beatty, Nishimura and Pauly.

/** Cells under the window, and shifts at which it is tabulated. Both must equal those in assembly/nufft. */
export const WIDTH = 8;
const STEPS = 1024;
/** The grid is at least this much finer than the picture's DFT. The worst error, of a corner of a volume, is then 4·10⁻⁶. */
export const OVERSAMPLING = 1.5;

const BETA = Math.PI * /* @__PURE__ */ Math.sqrt((WIDTH * (1 - 0.5 / OVERSAMPLING)) ** 2 - 0.8);

/** I₀, from the square of its argument. */
function bessel(square: number): number {
  let sum = 1;
  for (let [k, term] = [1, 1]; term > 1e-17 * sum; k++) sum += term *= square / (4 * k * k);
  return sum;
}

/** For each shift s from 0 to 1, the weights φ(k + 1 − WIDTH/2 − s)/φ(0) of the cells k. */
export function windowTable(): Float64Array {
  const peak = bessel(BETA ** 2);
  return Float64Array.from({ length: (STEPS + 1) * WIDTH }, (_, i) => {
    const distance = (i % WIDTH) + 1 - WIDTH / 2 - Math.floor(i / WIDTH) / STEPS;
    return bessel(BETA ** 2 * (1 - ((2 * distance) / WIDTH) ** 2)) / peak;
  });
}

/** The Fourier transform of φ/φ(0), at a frequency in cycles for each cell. */
export function windowSpectrum(frequency: number): number {
  const root = Math.sqrt(BETA ** 2 - (Math.PI * WIDTH * frequency) ** 2);
  return (WIDTH * Math.sinh(root)) / root / bessel(BETA ** 2);
}
