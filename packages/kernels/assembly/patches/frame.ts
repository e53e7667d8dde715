// The transform with its coefficients stored. Items are cells: `cells[i]` to `cells[i + 1]` are places in `order`,
// which lists groups. The cells of one call lie so far apart that no two write the same pixel.
import { gather, patchBytes, restore, scatter } from "./transform";

export function analyse(begin: i32, end: i32, _sums: usize, thread: i32, cells: usize, order: usize, members: usize, size: i32, stride: usize, table: usize, room: usize, roomStride: usize, out: usize, x: usize): void {
  for (let i = load<i32>(cells + 4 * begin), stop = load<i32>(cells + 4 * end); i < stop; i++) {
    const first = <usize>(load<i32>(order + 4 * i) * size);
    gather(out + first * patchBytes(), x, stride, members + 4 * first, size, table, room + <usize>thread * roomStride);
  }
}

/** Adds the adjoint's result to `out`. */
export function synthesise(begin: i32, end: i32, _sums: usize, thread: i32, cells: usize, order: usize, members: usize, size: i32, stride: usize, table: usize, room: usize, roomStride: usize, out: usize, coefficients: usize): void {
  const spare = room + <usize>thread * roomStride, group = spare + patchBytes();
  for (let i = load<i32>(cells + 4 * begin), stop = load<i32>(cells + 4 * end); i < stop; i++) {
    const first = <usize>(load<i32>(order + 4 * i) * size), from = coefficients + first * patchBytes();
    for (let at: usize = 0; at < <usize>size * patchBytes(); at += 16) v128.store(group + at, v128.load(from + at));
    restore(group, size, table, spare);
    scatter(out, stride, members + 4 * first, size, group, patchBytes(), 1);
  }
}
