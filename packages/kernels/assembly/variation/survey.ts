// The sizes of the groups of ∇x + factor·k·s over rows [begin, end), without storing them.
import { raise } from "../maximum";
import { accumulate, add, addTo, bytes, get, larger, mul, root, size, splat } from "../simd";
import { widthOf } from "./layout";
import { differenceOf, listMembers, MEMBER, stateOf } from "./members";

/** Returns the largest norm in each lane. */
@inline function surveySpan(start: usize, stop: usize, whole: bool, sums: usize, table: usize, end: usize, k: usize, factor: f64): v128 {
  const scale = splat(factor);
  let norms = splat(0), energy = norms, most = norms;
  for (let at = start; at < stop; at += whole ? 16 : size()) {
    const carry = mul(scale, get(k + at, whole));
    let squares = splat(0);
    for (let member = table; member < end; member += MEMBER) {
      let value = differenceOf(member, at, whole);
      if (factor != 0) value = add(value, mul(carry, get(stateOf(member) + at, whole)));
      squares = add(squares, mul(value, value));
    }
    const norm = root(squares);
    norms = accumulate(norms, norm);
    energy = accumulate(energy, squares);
    most = larger(most, norm);
  }
  addTo(sums, norms);
  addTo(sums + 8, energy);
  return most;
}

function surveyRun(first: i32, count: i32, sums: usize, table: usize, layout: usize, x: usize, s: usize, shares: usize, factor: f64): v128 {
  const stop = bytes(count), middle = stop & ~15, k = shares + bytes(first), end = listMembers(first, table, layout, x, s);
  return larger(surveySpan(0, middle, true, sums, table, end, k, factor), surveySpan(middle, stop, false, sums, table, end, k, factor));
}

/** Sums are Σ‖group‖ and Σ‖group‖². Raises maxima[thread] to the largest ‖group‖ that is not NaN. */
export function survey(begin: i32, end: i32, sums: usize, thread: i32, maxima: usize, layout: usize, tables: usize, tableBytes: usize, x: usize, s: usize, k: usize, factor: f64): void {
  const width = widthOf(layout), table = tables + <usize>thread * tableBytes;
  let most = splat(0);
  memory.fill(sums, 0, 16);
  for (let first = begin * width; first < end * width; first += width) {
    most = larger(most, surveyRun(first, width - 1, sums, table, layout, x, s, k, factor));
    most = larger(most, surveyRun(first + width - 1, 1, sums, table, layout, x, s, k, factor));
  }
  raise(maxima, thread, most);
}
