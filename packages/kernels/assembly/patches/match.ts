// Block matching, in float32 whatever the module's precision. Items are rows of reference patches.
//
// The guide is padded with infinity, so a patch that leaves the picture is never near. The lanes of a vector are
// neighbouring displacements. A patch's distance is the sum over its 8 columns, which neighbouring references share:
// the latest 8 columns stand in a ring.

@inline function square(value: v128, at: usize): v128 {
  const difference = f32x4.sub(value, v128.load(at));
  return f32x4.mul(difference, difference);
}

/** The squared distances from the 8 pixels below `own` to those at every displacement. */
function column(out: usize, own: usize, stride: usize, radius: i32, line: usize, adding: bool): void {
  const s2 = 2 * stride, s3 = 3 * stride, s4 = 4 * stride;
  const g0 = v128.load32_splat(own), g1 = v128.load32_splat(own + stride);
  const g2 = v128.load32_splat(own + s2), g3 = v128.load32_splat(own + s3);
  const g4 = v128.load32_splat(own + s4), g5 = v128.load32_splat(own + s4 + stride);
  const g6 = v128.load32_splat(own + s4 + s2), g7 = v128.load32_splat(own + s4 + s3);
  let first = own - <usize>radius * (stride + 4);
  for (let down = -radius; down <= radius; down++, first += stride) {
    for (let at = first, stop = first + line; at < stop; at += 16, out += 16) {
      const low = at + s4;
      const upper = f32x4.add(f32x4.add(square(g0, at), square(g1, at + stride)), f32x4.add(square(g2, at + s2), square(g3, at + s3)));
      const lower = f32x4.add(f32x4.add(square(g4, low), square(g5, low + stride)), f32x4.add(square(g6, low + s2), square(g7, low + s3)));
      const sum = f32x4.add(upper, lower);
      v128.store(out, adding ? f32x4.add(sum, v128.load(out)) : sum);
    }
  }
}

@inline function four(at: usize, slot: usize): v128 {
  return f32x4.add(f32x4.add(v128.load(at), v128.load(at + slot)), f32x4.add(v128.load(at + 2 * slot), v128.load(at + 3 * slot)));
}

/** Lists the reference and then its nearest patches. Of equals, that in the nearer row comes first. */
function select(members: usize, distances: usize, ring: usize, slot: usize, line: usize, own: i32, width: i32, radius: i32, size: i32): void {
  const last = <usize>(4 * size - 4), found = distances + last + 4;
  for (let at: usize = 0; at <= last; at += 4) {
    store<i32>(members + at, own);
    store<f32>(distances + at, at ? Infinity : -1);
  }
  let worst = v128.load32_splat(distances + last);
  for (let turn = 0; turn <= 2 * radius; turn++) {
    const down = turn & 1 ? -((turn + 1) >> 1) : turn >> 1, row = ring + <usize>(down + radius) * line;
    for (let j: usize = 0; j < line; j += 16) {
      const sums = f32x4.add(four(row + j, slot), four(row + j + 4 * slot, slot));
      let nearer = i32x4.bitmask(f32x4.lt(sums, worst));
      if (!nearer) continue;
      v128.store(found, sums);
      for (; nearer; nearer &= nearer - 1) {
        const lane = ctz(nearer), right = <i32>(j >> 2) + lane - radius, distance = load<f32>(found + 4 * lane);
        if (right > radius || !(down | right) || distance >= load<f32>(distances + last)) continue;
        let at = last;
        for (; load<f32>(distances + at - 4) > distance; at -= 4) {
          store<f32>(distances + at, load<f32>(distances + at - 4));
          store<i32>(members + at, load<i32>(members + at - 4));
        }
        store<f32>(distances + at, distance);
        store<i32>(members + at, own + down * width + right);
      }
      worst = v128.load32_splat(distances + last);
    }
  }
}

/** `guide` is the first pixel of the picture within its padding. Its rows are `stride` bytes apart. */
export function match(begin: i32, end: i32, _sums: usize, thread: i32, members: usize, guide: usize, stride: usize, plane: usize, planes: i32, height: i32, width: i32, step: i32, columns: i32, radius: i32, size: i32, room: usize, roomStride: usize): void {
  const line = <usize>(16 * ((2 * radius + 4) >> 2)), slot = line * <usize>(2 * radius + 1);
  const ring = room + <usize>thread * roomStride;
  for (let row = begin; row < end; row++) {
    const y = min(row * step, height - 8);
    for (let i = 0, done = 0; i < columns; i++) {
      const x = min(i * step, width - 8);
      for (; done < x + 8; done++) {
        const own = guide + <usize>y * stride + <usize>(4 * done);
        for (let p = 0; p < planes; p++) column(ring + <usize>(done & 7) * slot, own + <usize>p * plane, stride, radius, line, p > 0);
      }
      select(members + <usize>(row * columns + i) * <usize>(4 * size), ring + 8 * slot, ring, slot, line, y * width + x, width, radius, size);
    }
  }
}
