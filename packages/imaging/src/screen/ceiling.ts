// The level at which a sensor or a file clipped the highlights.
import type { Tensor } from "@csalsa/core";

/** The full scales of 10, 12 and 14 bits. Within 16 bits, a few faulty pixels can lie above them. */
const INNER_SCALES = [1023, 4095, 16383];
const FULL_SCALES = [255, ...INNER_SCALES, 65535];

/** What one pass over the values shows of their upper end. */
export class Highlights {
  largest = -Infinity;
  total = 0;
  /** How many values equal the largest, and how many the one below it. */
  atLargest = 0;
  private second = -Infinity;
  private atSecond = 0;
  /** How many values differ from the one before. */
  private changes = 0;
  private readonly at = INNER_SCALES.map(() => 0);
  private readonly above = INNER_SCALES.map(() => 0);

  add({ data }: Tensor): void {
    let { largest, atLargest, second, atSecond, changes, total } = this;
    for (let i = 0, previous = NaN; i < data.length; i++) {
      const value = data[i];
      if (Number.isNaN(value)) continue;
      total++;
      changes += Number(value !== previous);
      previous = value;
      if (value >= INNER_SCALES[0]) this.countLarge(value);
      if (value < second) continue;
      if (value === largest) atLargest++;
      else if (value === second) atSecond++;
      else if (value < largest) [second, atSecond] = [value, 1];
      else [second, atSecond, largest, atLargest] = [largest, atLargest, value, 1];
    }
    Object.assign(this, { largest, atLargest, second, atSecond, changes, total });
  }

  private countLarge(value: number): void {
    for (let k = 0; k < INNER_SCALES.length && value >= INNER_SCALES[k]; k++) {
      (value === INNER_SCALES[k] ? this.at : this.above)[k]++;
    }
  }

  /**
   * The largest value, if it is a full scale or if values pile up at it; else Infinity. In a picture without noise,
   * whose neighbours are mostly equal, a pile is just the brightest flat area.
   */
  ceiling(quantum: number): number {
    const inner = INNER_SCALES.find((_, k) => this.at[k] > PILE * (this.above[k] + 1));
    if (inner !== undefined) return inner;
    if (quantum > 0 && FULL_SCALES.includes(this.largest)) return this.largest;
    const noisy = 2 * this.changes > this.total - this.atLargest;
    return noisy && this.atLargest > PILE * (this.atSecond + 1) ? this.largest : Infinity;
  }

  /** The least usual full scale that holds the values. Floats overshoot theirs a little, as after resizing. */
  white(quantum: number): number {
    const scales = quantum > 0 ? [255, 65535] : [1, 255, 65535];
    return scales.find((scale) => this.largest <= (quantum > 0 ? 1 : 2) * scale) ?? this.largest;
  }
}

/** The tail of a histogram falls, so a last bin this many times the one before it is no chance. */
const PILE = 3;
