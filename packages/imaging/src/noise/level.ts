export interface NoiseEstimate {
  readonly sigma: number;
  /** Completes "σ was estimated from …". */
  readonly source: string;
}
