// The passes for groups of two differences of weight one, as in a grey picture, with every value in a register.
import { Real } from "../precision";
import { accumulate, add, addTo, div, get, larger, mul, put, root, shifted, size, splat, sub } from "../simd";

@inline export function shareOf(squares: v128, threshold: v128): v128 {
  return div(threshold, larger(root(squares), threshold));
}

/** ‖a·s + b·δ‖² from ‖s‖², ⟨s, δ⟩ and ‖δ‖². Little of it waits for `a`, which waits for a division. */
@inline export function combined(a: v128, b: v128, squares: v128, mixed: v128, changes: v128): v128 {
  const cross = mul(b, mixed);
  return add(mul(a, add(mul(a, squares), add(cross, cross))), mul(mul(b, b), changes));
}

@inline function inner(a: v128, b: v128, c: v128, d: v128): v128 { return add(mul(a, c), mul(b, d)); }

@inline function pairSpan(stop: usize, measuring: bool, sums: usize, x: usize, below: usize, beside: usize, s: usize, t: usize, k: usize, relaxation: v128, ratio: v128, threshold: v128): void {
  const base = sub(splat(1), relaxation), slope = sub(ratio, base), zero = splat(0);
  let norms = zero, coupling = zero, moved = zero, turned = zero;
  for (let at: usize = 0; at < stop; at += 16) {
    const before = v128.load(k + at), carry = add(base, mul(slope, before)), here = v128.load(x + at);
    const g = sub(v128.load(below + at), here), h = sub(v128.load(beside + at), here);
    const oldA = v128.load(s + at), oldB = v128.load(t + at);
    const a = add(mul(relaxation, g), mul(carry, oldA)), b = add(mul(relaxation, h), mul(carry, oldB));
    const squares = inner(a, b, a, b), share = shareOf(squares, threshold);
    v128.store(s + at, a);
    v128.store(t + at, b);
    v128.store(k + at, share);
    if (!measuring) continue;
    const changeA = sub(a, oldA), changeB = sub(b, oldB), carried = mul(ratio, before);
    const mixed = inner(a, b, changeA, changeB), changes = inner(changeA, changeB, changeA, changeB);
    norms = accumulate(norms, root(inner(g, h, g, h)));
    coupling = accumulate(coupling, mul(share, inner(a, b, g, h)));
    moved = accumulate(moved, combined(sub(before, share), sub(splat(1), before), squares, mixed, changes));
    turned = accumulate(turned, combined(sub(share, carried), carried, squares, mixed, changes));
  }
  if (!measuring) return;
  addTo(sums, norms);
  addTo(sums + 8, coupling);
  addTo(sums + 16, moved);
  addTo(sums + 24, turned);
}

/** `update` over `stop` bytes of a row, whose neighbours start at `below` and `beside`, and whose s at `s` and `t`. */
export function updatePairs(stop: usize, sums: usize, x: usize, below: usize, beside: usize, s: usize, t: usize, k: usize, relaxation: v128, ratio: v128, threshold: v128, measuring: bool): void {
  if (measuring) pairSpan(stop, true, sums, x, below, beside, s, t, k, relaxation, ratio, threshold);
  else pairSpan(stop, false, sums, x, below, beside, s, t, k, relaxation, ratio, threshold);
}

@inline function gainAt(k: usize, whole: bool, slope: v128, offset: v128): v128 { return add(mul(slope, get(k, whole)), offset); }

/** `left` ends in the scaled t before `start`. */
@inline function pullSpan(start: usize, stop: usize, whole: bool, adding: bool, row: usize, out: usize, s: usize, t: usize, k: usize, slope: v128, offset: v128, left: v128): void {
  const sAbove = s - row, kAbove = k - row;
  for (let at = start; at < stop; at += whole ? 16 : size()) {
    const gain = gainAt(k + at, whole, slope, offset), across = mul(gain, get(t + at, whole));
    const down = sub(mul(gainAt(kAbove + at, whole, slope, offset), get(sAbove + at, whole)), mul(gain, get(s + at, whole)));
    const total = add(down, sub(shifted(left, across), across));
    put(out + at, adding ? add(total, get(out + at, whole)) : total, whole);
    left = whole ? across : firstLane(across);
  }
}

@inline function firstLane(a: v128): v128 { return v128.splat<Real>(v128.extract_lane<Real>(a, 0)); }

/** `pull` over a row of `row` bytes that is neither the first nor the last. `edgeSlope` is that of its last t. */
export function pullPairs(row: usize, out: usize, s: usize, t: usize, k: usize, slope: v128, edgeSlope: v128, offset: v128, adding: bool): void {
  const middle = row & ~15, last = row - size(), edge = get(t + last, false);
  const wrapped = mul(gainAt(k + last, false, edgeSlope, offset), edge);
  if (adding) pullSpan(0, middle, true, true, row, out, s, t, k, slope, offset, firstLane(wrapped));
  else pullSpan(0, middle, true, false, row, out, s, t, k, slope, offset, firstLane(wrapped));
  const left = mul(gainAt(k + middle - size(), false, slope, offset), get(t + middle - size(), false));
  pullSpan(middle, row, false, adding, row, out, s, t, k, slope, offset, firstLane(left));
  put(out + last, add(get(out + last, false), sub(mul(gainAt(k + last, false, slope, offset), edge), wrapped)), false);
}
