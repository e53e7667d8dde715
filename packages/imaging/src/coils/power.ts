import { sizeOf, type Tensor, zeros } from "@csalsa/core";

export { coilPower } from "@csalsa/operators";

/** Maps whose power varies by less than this share, as after storage in float32, are taken to be normalised. */
const LEVEL = 1e-5;
/** And by this, to need no correction at all. */
const ROUNDING = 1e-14;

/**
 * Maps with the same Σ|s|² at every pixel, which makes the x-step exact. Unless the given ones have that, they get
 * one more coil that makes up the difference. It is never observed, so the model stays as it was.
 */
export function withLevelPower(maps: Tensor, power: Float64Array): Tensor {
  let [least, most] = [Infinity, 0];
  for (let i = 0; i < power.length; i++) {
    if (power[i] < least) least = power[i];
    if (power[i] > most) most = power[i];
  }
  if (least >= (1 - ROUNDING) * most) return maps;
  if (least >= (1 - LEVEL) * most) {
    const [factors, { data }] = [power.map((each) => Math.sqrt(most / each)), maps];
    const level = new Float64Array(data.length);
    for (let at = 0; at < data.length; at += power.length) {
      for (let i = 0; i < power.length; i++) level[at + i] = data[at + i] * factors[i];
    }
    return { ...maps, data: level };
  }
  const [coils, ...image] = maps.shape;
  const level = zeros({ field: "complex", shape: [coils + 1, ...image] });
  const total = sizeOf(maps.shape);
  level.data.set(maps.data.subarray(0, total));
  level.data.set(
    power.map((each) => Math.sqrt(most - each)),
    total,
  );
  level.data.set(maps.data.subarray(total), total + power.length);
  return level;
}
