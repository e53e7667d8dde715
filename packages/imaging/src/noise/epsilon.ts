import { requireInteger, requireNonNegative } from "@csalsa/core";

/**
 * ε = σ√(m + 8√m): a radius that holds the noise of m observations almost surely.
 * For complex data m counts complex samples, and σ² = E|n|².
 */
export function epsilonFor(sigma: number, count: number): number {
  requireNonNegative("sigma", sigma);
  requireInteger("epsilonFor: count", count, 1);
  return sigma * Math.sqrt(count + 8 * Math.sqrt(count));
}

/** The σ of rounding to multiples of `quantum`. */
export const roundingSigma = (quantum: number): number => quantum / Math.sqrt(12);
