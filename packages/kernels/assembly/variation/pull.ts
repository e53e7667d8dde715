// The adjoint gradient of a multiple of s that depends on k, over rows [begin, end).
import { add, bytes, get, lanes, mul, put, size, splat, sub } from "../simd";
import { channelsOf, directionsOf, edgeCounts, gridOf, lengthOf, planesOf, strideOf, weightOf, widthOf } from "./layout";
import { pullPairs } from "./pairs";

@inline function scaledAt(s: usize, k: usize, whole: bool, slope: v128, offset: v128): v128 {
  return mul(add(mul(slope, get(k, whole)), offset), get(s, whole));
}

@inline function pullSpan(start: usize, stop: usize, whole: bool, adding: bool, out: usize, s: usize, k: usize, back: usize, slope: v128, backSlope: v128, offset: v128): void {
  const sBack = s + back, kBack = k + back;
  for (let at = start; at < stop; at += whole ? 16 : size()) {
    const value = sub(scaledAt(sBack + at, kBack + at, whole, backSlope, offset), scaledAt(s + at, k + at, whole, slope, offset));
    put(out + at, adding ? add(value, get(out + at, whole)) : value, whole);
  }
}

/** Pulls `count` entries from `first` on along one direction, at `index` of its axis. */
function pullRun(first: i32, count: i32, index: i32, direction: i32, layout: usize, out: usize, s: usize, k: usize, slope: f64, offset: f64, adding: bool): void {
  const stride = strideOf(layout, direction), length = lengthOf(layout, direction), weight = weightOf(layout, direction);
  const back = index == 0 ? bytes((length - 1) * stride) : 0 - bytes(stride);
  // A difference outside every group has k = 0.
  const free = index == length - 1 && !edgeCounts(layout), freeBack = index == 0 && !edgeCounts(layout);
  const a = splat(free ? 0 : weight * slope), b = splat(weight * offset), c = splat(freeBack ? 0 : weight * slope);
  const start = bytes(first), middle = start + (bytes(count) & ~15);
  if (adding) pullSpan(start, middle, true, true, out, s, k, back, a, c, b);
  else pullSpan(start, middle, true, false, out, s, k, back, a, c, b);
  pullSpan(middle, bytes(first + count), false, adding, out, s, k, back, a, c, b);
}

/** Pulls a row of one image along each direction in turn. */
function pullRow(first: i32, layout: usize, out: usize, s: usize, k: usize, slope: f64, offset: f64, adding: bool): void {
  const width = widthOf(layout), next = bytes(channelsOf(layout) * gridOf(layout));
  for (let direction = 0; direction < directionsOf(layout); direction++, s += next) {
    const stride = strideOf(layout, direction), more = adding || direction > 0;
    if (stride >= width) {
      pullRun(first, width, (first / stride) % lengthOf(layout, direction), direction, layout, out, s, k, slope, offset, more);
      continue;
    }
    pullRun(first, 1, 0, direction, layout, out, s, k, slope, offset, more);
    if (width > 2) pullRun(first + 1, width - 2, 1, direction, layout, out, s, k, slope, offset, more);
    pullRun(first + width - 1, 1, width - 1, direction, layout, out, s, k, slope, offset, more);
  }
}

/** out = ∇ᴴ((slope·k + offset)·s), or out += that. */
export function pull(begin: i32, end: i32, _sums: usize, _thread: i32, layout: usize, out: usize, s: usize, k: usize, slope: f64, offset: f64, adding: i32): void {
  const channels = channelsOf(layout), directions = directionsOf(layout), grid = gridOf(layout), width = widthOf(layout);
  const images = planesOf(layout) * channels, rows = lengthOf(layout, 0), more = adding != 0;
  const planar = directions == 2 && strideOf(layout, 0) == width && width >= lanes() && strideOf(layout, 1) == 1 && weightOf(layout, 0) == 1 && weightOf(layout, 1) == 1;
  const edgeSlope = splat(edgeCounts(layout) ? slope : 0);
  for (let row = begin, first = begin * width; row < end; row++, first += width) {
    for (let image = 0; image < images; image++) {
      const target = out + bytes(image * grid), source = s + bytes(((image / channels) * directions * channels + (image % channels)) * grid);
      const at = bytes(first);
      if (!planar || row % rows == 0 || row % rows == rows - 1) pullRow(first, layout, target, source, k, slope, offset, more);
      else pullPairs(bytes(width), target + at, source + at, source + bytes(channels * grid) + at, k + at, splat(slope), edgeSlope, splat(offset), more);
    }
  }
}
