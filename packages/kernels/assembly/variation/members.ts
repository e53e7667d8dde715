// The members of a run of groups, as a table. A member takes 32 bytes: its weight in every lane, then where x, its
// neighbour and s start.
import { bytes, get, mul, splat, sub } from "../simd";
import { channelsOf, directionsOf, edgeCounts, gridOf, lengthOf, planesOf, strideOf, weightOf } from "./layout";

export const MEMBER: usize = 32;

@inline export function hereOf(member: usize): usize { return load<usize>(member, 16); }
@inline export function neighbourOf(member: usize): usize { return load<usize>(member, 20); }
@inline export function stateOf(member: usize): usize { return load<usize>(member, 24); }

@inline export function differenceOf(member: usize, at: usize, whole: bool): v128 {
  return mul(v128.load(member), sub(get(neighbourOf(member) + at, whole), get(hereOf(member) + at, whole)));
}

@inline export function endOf(table: usize, layout: usize): usize {
  return table + MEMBER * <usize>(planesOf(layout) * directionsOf(layout) * channelsOf(layout));
}

/** Lists the differences at entry `first`. Those that belong to its group come first; returns where they end. */
export function listMembers(first: i32, table: usize, layout: usize, x: usize, s: usize): usize {
  const channels = channelsOf(layout), directions = directionsOf(layout), grid = gridOf(layout), planes = planesOf(layout);
  let front = table, back = endOf(table, layout);
  for (let direction = 0; direction < directions; direction++) {
    const stride = strideOf(layout, direction), length = lengthOf(layout, direction);
    const last = (first / stride) % length == length - 1, grouped = !last || edgeCounts(layout);
    for (let plane = 0; plane < planes; plane++) {
      for (let channel = 0; channel < channels; channel++) {
        const here = x + bytes((plane * channels + channel) * grid + first);
        const member = grouped ? front : (back -= MEMBER);
        if (grouped) front += MEMBER;
        v128.store(member, splat(weightOf(layout, direction)));
        store<usize>(member, here, 16);
        store<usize>(member, last ? here - bytes((length - 1) * stride) : here + bytes(stride), 20);
        store<usize>(member, s + bytes(((plane * directions + direction) * channels + channel) * grid + first), 24);
      }
    }
  }
  return front;
}
