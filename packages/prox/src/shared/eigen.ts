/** Rotations converge quadratically, and one is enough for two rows. */
const MOST_SWEEPS = 30;

/** (a, b) ← (a·cosine − b·sine, a·sine + b·cosine), for n pairs of entries that stand `stride` apart. */
function rotate(m: Float64Array, a: number, b: number, stride: number, n: number, cosine: number, sine: number): void {
  for (let k = 0; k < n; k++, a += stride, b += stride) {
    const first = m[a];
    m[a] = cosine * first - sine * m[b];
    m[b] = sine * first + cosine * m[b];
  }
}

/**
 * Diagonalises a symmetric n × n matrix in place, by Jacobi's rotations. The rows of `vectors`, if given, become the
 * eigenvectors.
 */
export function diagonalize(matrix: Float64Array, n: number, vectors?: Float64Array): void {
  if (vectors) for (let i = 0; i < n * n; i++) vectors[i] = i % (n + 1) === 0 ? 1 : 0;
  for (let sweep = 0, moved = true; moved && sweep < MOST_SWEEPS; sweep++) {
    moved = false;
    for (let p = 0; p < n; p++) {
      for (let q = p + 1; q < n; q++) {
        const first = matrix[p * n + p];
        const second = matrix[q * n + q];
        const off = matrix[p * n + q];
        if (!(Math.abs(off) > Number.EPSILON * (Math.abs(first) + Math.abs(second)))) continue;
        const cotangent = (second - first) / (2 * off);
        const tangent = (cotangent < 0 ? -1 : 1) / (Math.abs(cotangent) + Math.sqrt(1 + cotangent * cotangent));
        const cosine = 1 / Math.sqrt(1 + tangent * tangent);
        rotate(matrix, p * n, q * n, 1, n, cosine, cosine * tangent);
        rotate(matrix, p, q, n, n, cosine, cosine * tangent);
        matrix[p * n + q] = matrix[q * n + p] = 0;
        if (vectors) rotate(vectors, p * n, q * n, 1, n, cosine, cosine * tangent);
        moved = true;
      }
    }
  }
}
