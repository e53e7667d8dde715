// Diagonalises two small Hermitian matrices at once: for M ≥ H ≥ 0 it finds a T with TᴴMT = I and TᴴHT diagonal.

/** An entry this far below the largest is rounding error. Blocks are read from transforms, which leave a few 1e-16. */
const ROUNDING = 1e-14;
/** Jacobi's method converges quadratically, and a matrix of rank one takes a single sweep. */
const MOST_SWEEPS = 20;

/** A complex square matrix, row by row. */
export interface Matrix {
  readonly real: Float64Array;
  readonly imaginary: Float64Array;
}

const matrixOf = (n: number): Matrix => ({ real: new Float64Array(n * n), imaginary: new Float64Array(n * n) });

/** Multiplies columns p and q by the unitary [c, s; −s̄, c]. */
function rotateColumns({ real, imaginary }: Matrix, n: number, p: number, q: number, rotation: Float64Array): void {
  const c = rotation[0];
  const sr = rotation[1];
  const si = rotation[2];
  for (; p < n * n; p += n, q += n) {
    const ar = real[p];
    const ai = imaginary[p];
    const br = real[q];
    const bi = imaginary[q];
    real[p] = c * ar - sr * br - si * bi;
    imaginary[p] = c * ai - sr * bi + si * br;
    real[q] = c * br + sr * ar - si * ai;
    imaginary[q] = c * bi + sr * ai + si * ar;
  }
}

export class Pencil {
  /** Fill these, packed as in a `BlockForm`. */
  readonly M: Float64Array;
  readonly H: Float64Array;
  /** A direction that M does not see has a column of zeros. */
  readonly T: Matrix;
  /** The diagonals of TᴴHT and of Tᴴ(M − H)T, in which rounding error is exactly zero. */
  readonly share: Float64Array;
  readonly rest: Float64Array;
  private readonly K: Matrix;
  private readonly product: Matrix;
  private readonly rotation = new Float64Array(3);

  /** `scales` are the largest diagonal entries that M and H have anywhere. */
  constructor(
    private readonly n: number,
    private readonly scales: { readonly M: Float64Array; readonly H: Float64Array },
  ) {
    [this.M, this.H] = [new Float64Array(n * n), new Float64Array(n * n)];
    [this.T, this.K, this.product] = [matrixOf(n), matrixOf(n), matrixOf(n)];
    [this.share, this.rest] = [new Float64Array(n), new Float64Array(n)];
  }

  /** Without `paired`, H counts as zero. */
  diagonalize(paired: boolean): void {
    this.orthonormalize();
    if (paired) {
      this.project();
      for (let sweep = 0; sweep < MOST_SWEEPS && this.sweep(); sweep++);
    }
    const { n, T, scales } = this;
    const trace = this.trace();
    for (let j = 0; j < n; j++) {
      let noiseOfM = 0;
      let noiseOfH = ROUNDING * trace;
      for (let i = 0; i < n; i++) {
        const square = ROUNDING * (T.real[i * n + j] ** 2 + T.imaginary[i * n + j] ** 2);
        noiseOfM += square * scales.M[i];
        noiseOfH += square * scales.H[i];
      }
      const share = paired ? this.K.real[j * n + j] : 0;
      this.share[j] = share > noiseOfH ? share : 0;
      this.rest[j] = noiseOfM > 0 && 1 - share > noiseOfM ? 1 - share : 0;
    }
  }

  /** Gram and Schmidt's method in the inner product of M, which gives the inverse of its Cholesky factor. */
  private orthonormalize(): void {
    const { n, M } = this;
    const { real, imaginary } = this.T;
    for (let j = 0; j < n; j++) {
      for (let i = 0; i < n; i++) real[i * n + j] = imaginary[i * n + j] = 0;
      real[j * n + j] = 1;
      let pivot = M[j * n + j];
      for (let k = 0; k < j; k++) {
        // ⟨column k, M eⱼ⟩
        let pr = 0;
        let pi = 0;
        for (let i = 0; i <= k; i++) {
          pr += real[i * n + k] * M[j * n + i] - imaginary[i * n + k] * M[i * n + j];
          pi -= real[i * n + k] * M[i * n + j] + imaginary[i * n + k] * M[j * n + i];
        }
        pivot -= pr * pr + pi * pi;
        for (let i = 0; i <= k; i++) {
          real[i * n + j] -= pr * real[i * n + k] - pi * imaginary[i * n + k];
          imaginary[i * n + j] -= pr * imaginary[i * n + k] + pi * real[i * n + k];
        }
      }
      let noise = 0;
      for (let i = 0; i <= j; i++) noise += (real[i * n + j] ** 2 + imaginary[i * n + j] ** 2) * this.scales.M[i];
      const factor = pivot > ROUNDING * noise ? 1 / Math.sqrt(pivot) : 0;
      for (let i = 0; i <= j; i++) {
        real[i * n + j] *= factor;
        imaginary[i * n + j] *= factor;
      }
    }
  }

  /** K = TᴴHT, while T is upper triangular. */
  private project(): void {
    const { n, H, K, product } = this;
    const { real, imaginary } = this.T;
    for (let j = 0; j < n; j++) {
      for (let i = 0; i <= j; i++) {
        let sr = 0;
        let si = 0;
        for (let k = 0; k <= j; k++) {
          const hr = i > k ? H[i * n + k] : H[k * n + i];
          const hi = i === k ? 0 : i > k ? H[k * n + i] : -H[i * n + k];
          sr += hr * real[k * n + j] - hi * imaginary[k * n + j];
          si += hr * imaginary[k * n + j] + hi * real[k * n + j];
        }
        product.real[i] = sr;
        product.imaginary[i] = si;
        sr = si = 0;
        for (let k = 0; k <= i; k++) {
          sr += real[k * n + i] * product.real[k] + imaginary[k * n + i] * product.imaginary[k];
          si += real[k * n + i] * product.imaginary[k] - imaginary[k * n + i] * product.real[k];
        }
        K.real[i * n + j] = K.real[j * n + i] = sr;
        K.imaginary[j * n + i] = -si;
        K.imaginary[i * n + j] = i === j ? 0 : si;
      }
    }
  }

  private trace(): number {
    let trace = 0;
    for (let i = 0; i < this.n; i++) trace += Math.abs(this.K.real[i * this.n + i]);
    return trace;
  }

  /** One sweep of Jacobi's rotations over K, which T follows. Returns whether any was needed. */
  private sweep(): boolean {
    const { n, K, rotation } = this;
    const { real, imaginary } = K;
    const trace = this.trace();
    let rotated = false;
    for (let p = 0; p < n; p++) {
      for (let q = p + 1; q < n; q++) {
        const square = real[p * n + q] ** 2 + imaginary[p * n + q] ** 2;
        if (!(square > (Number.EPSILON * trace) ** 2)) continue;
        rotated = true;
        const first = real[p * n + p];
        const second = real[q * n + q];
        const half = (second - first) / 2;
        // The tangent of the angle, over the size of the entry that it removes.
        const t = (half < 0 ? -1 : 1) / (Math.abs(half) + Math.sqrt(half * half + square));
        rotation[0] = 1 / Math.sqrt(1 + t * t * square);
        rotation[1] = rotation[0] * t * real[p * n + q];
        rotation[2] = rotation[0] * t * imaginary[p * n + q];
        rotateColumns(this.T, n, p, q, rotation);
        rotateColumns(K, n, p, q, rotation);
        for (let i = 0; i < n; i++) {
          if (i === p || i === q) continue;
          real[p * n + i] = real[i * n + p];
          real[q * n + i] = real[i * n + q];
          imaginary[p * n + i] = -imaginary[i * n + p];
          imaginary[q * n + i] = -imaginary[i * n + q];
        }
        real[p * n + p] = first - t * square;
        real[q * n + q] = second + t * square;
        real[p * n + q] = real[q * n + p] = 0;
        imaginary[p * n + q] = imaginary[q * n + p] = imaginary[p * n + p] = imaginary[q * n + q] = 0;
      }
    }
    return rotated;
  }
}
