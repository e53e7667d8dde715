import { Real } from "./precision";

/** Raises this thread's float64 slot to the largest lane. Unlike a sum, a maximum does not depend on the order. */
@inline export function raise(maxima: usize, thread: i32, lanes: v128): void {
  let most = max<f64>(v128.extract_lane<Real>(lanes, 0), v128.extract_lane<Real>(lanes, 1));
  if (sizeof<Real>() == 4) most = max<f64>(most, max<f32>(f32x4.extract_lane(lanes, 2), f32x4.extract_lane(lanes, 3)));
  const slot = maxima + 8 * <usize>thread;
  store<f64>(slot, max<f64>(load<f64>(slot), most));
}
