// Small dense complex matrices, as lists of rows. A vector holds each real part next to its imaginary part.
import { sizeOf, type Tensor } from "@csalsa/core";
import { rowProducts, type Values, withHeap } from "@csalsa/kernels";

export type Vector = Float64Array;

export const vector = (length: number): Vector => new Float64Array(2 * length);

/** The entries of a complex tensor at some flat indices, after an offset. */
export function entriesOf({ shape, data }: Tensor, indices: ArrayLike<number>, offset = 0): Vector {
  const [out, size] = [vector(indices.length), sizeOf(shape)];
  for (let i = 0; i < indices.length; i++) {
    out[2 * i] = data[offset + indices[i]];
    out[2 * i + 1] = data[size + offset + indices[i]];
  }
  return out;
}

/** Adds Σ a·conj(b) to entry `at` of `out`. */
export function addInner(out: Vector, at: number, a: Vector, b: Vector): void {
  let real = 0;
  let imaginary = 0;
  for (let i = 0; i < a.length; i += 2) {
    real += a[i] * b[i] + a[i + 1] * b[i + 1];
    imaginary += a[i + 1] * b[i] - a[i] * b[i + 1];
  }
  out[2 * at] += real;
  out[2 * at + 1] += imaginary;
}

/** out += (real + i·imaginary)·x */
export function addScaled(out: Vector, real: number, imaginary: number, x: Vector): void {
  for (let i = 0; i < out.length; i += 2) {
    out[i] += real * x[i] - imaginary * x[i + 1];
    out[i + 1] += real * x[i + 1] + imaginary * x[i];
  }
}

export function scaleInPlace(x: Vector, factor: number): void {
  for (let i = 0; i < x.length; i++) x[i] *= factor;
}

export function transposed(rows: readonly Vector[], columns: number): Vector[] {
  return Array.from({ length: columns }, (_, j) => {
    const column = vector(rows.length);
    for (let i = 0; i < rows.length; i++) {
      column[2 * i] = rows[i][2 * j];
      column[2 * i + 1] = rows[i][2 * j + 1];
    }
    return column;
  });
}

/** Runs `work` with a function that gives the first `count` entries of column j of A Aᴴ, until its next call. */
export function withGram<T>(rows: readonly Vector[], work: (columnOf: (j: number, count: number) => Values) => T): T {
  // A heap makes room for many arrays of the length that it is told.
  return withHeap((rows.length * (rows[0]?.length ?? 0)) / 16, { threads: 1 }, (heap) => work(rowProducts(heap, rows)));
}

/** A Aᴴ */
export function gramOf(rows: readonly Vector[]): Vector[] {
  const gram = rows.map(() => vector(rows.length));
  withGram(rows, (columnOf) => {
    for (let j = 0; j < rows.length; j++) {
      const column = columnOf(j, j + 1);
      for (let i = 0; i <= j; i++) {
        gram[j][2 * i] = gram[i][2 * j] = column[2 * i];
        gram[j][2 * i + 1] = -column[2 * i + 1];
        gram[i][2 * j + 1] = column[2 * i + 1];
      }
    }
  });
  return gram;
}

/** Overwrites the lower triangle of a Hermitian matrix with the L of L Lᴴ. False if it is not positive definite. */
export function factorize(rows: readonly Vector[]): boolean {
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    for (let j = 0; j <= i; j++) {
      const other = rows[j];
      let real = row[2 * j];
      let imaginary = row[2 * j + 1];
      for (let k = 0; k < 2 * j; k += 2) {
        real -= row[k] * other[k] + row[k + 1] * other[k + 1];
        imaginary -= row[k + 1] * other[k] - row[k] * other[k + 1];
      }
      if (j === i && !(real > 0)) return false;
      row[2 * j] = j < i ? real / other[2 * j] : Math.sqrt(real);
      row[2 * j + 1] = j < i ? imaginary / other[2 * j] : 0;
    }
  }
  return true;
}

/** x ← L⁻¹x */
export function solveLower(factor: readonly Vector[], x: Vector): void {
  for (let i = 0; i < factor.length; i++) {
    const row = factor[i];
    let real = x[2 * i];
    let imaginary = x[2 * i + 1];
    for (let k = 0; k < 2 * i; k += 2) {
      real -= row[k] * x[k] - row[k + 1] * x[k + 1];
      imaginary -= row[k] * x[k + 1] + row[k + 1] * x[k];
    }
    x[2 * i] = real / row[2 * i];
    x[2 * i + 1] = imaginary / row[2 * i];
  }
}

/** x ← L⁻ᴴx */
export function solveUpper(factor: readonly Vector[], x: Vector): void {
  for (let i = factor.length - 1; i >= 0; i--) {
    const row = factor[i];
    const real = (x[2 * i] /= row[2 * i]);
    const imaginary = (x[2 * i + 1] /= row[2 * i]);
    for (let k = 0; k < 2 * i; k += 2) {
      x[k] -= row[k] * real + row[k + 1] * imaginary;
      x[k + 1] -= row[k] * imaginary - row[k + 1] * real;
    }
  }
}

/** The L of L Lᴴ, unless the matrix is not positive definite. */
export function factorized(matrix: readonly Vector[]): Vector[] | undefined {
  const factor = matrix.map((row, i) => row.slice().fill(0, 2 * (i + 1)));
  return factorize(factor) ? factor : undefined;
}

export const identity = (size: number): Vector[] =>
  Array.from({ length: size }, (_, i) => vector(size).fill(1, 2 * i, 2 * i + 1));

/** Of a lower triangular matrix. */
export function inverseOf(factor: readonly Vector[]): Vector[] {
  const columns = identity(factor.length);
  for (const column of columns) solveLower(factor, column);
  return transposed(columns, factor.length);
}

export const conjugated = (x: Vector): Vector => x.map((value, i) => (i % 2 === 0 ? value : -value));

/** A B */
export function productOf(a: readonly Vector[], b: readonly Vector[]): Vector[] {
  return a.map((row) => {
    const out = new Float64Array(b[0].length);
    for (let k = 0; k < b.length; k++)
      if (row[2 * k] || row[2 * k + 1]) addScaled(out, row[2 * k], row[2 * k + 1], b[k]);
    return out;
  });
}

/** Of a Hermitian matrix. */
export const traceOf = (matrix: readonly Vector[]): number => matrix.reduce((sum, row, i) => sum + row[2 * i], 0);
