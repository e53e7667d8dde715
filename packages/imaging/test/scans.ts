// Simulated scans: a picture under loop coils around it.
import { applyUntyped, complexTensor, gather, indexMap, sizeOf, spaceOf, stridesOf } from "@csalsa/core";
import { fft } from "@csalsa/operators";

/** The position of each pixel from −1 to 1, as [z, y, x] or [y, x]. */
export function places(shape) {
  const strides = stridesOf(shape);
  return Array.from({ length: sizeOf(shape) }, (_, i) =>
    shape.map((size, axis) => ((Math.floor(i / strides[axis]) % size) - (size >> 1)) / (size / 2)),
  );
}

/** An ellipsoid with a bright and a dark spot. */
export const body = (shape) =>
  Float64Array.from(places(shape), (place) => {
    const from = (centre) => Math.hypot(...place.map((each, axis) => each - centre * (axis + 1)));
    return from(0) > 0.8 ? 0 : from(0.12) < 0.25 ? 1 : from(-0.15) < 0.2 ? 0.3 : 0.6;
  });

/** Maps with Σ|s|² = 1, times a picture. */
export function underCoils(coils, shape, picture = new Float64Array(sizeOf(shape)).fill(1)) {
  const views = complexTensor([coils, ...shape], new Float64Array(coils * picture.length));
  places(shape).forEach((place, i) => {
    const [x, y, z = 0] = place.toReversed();
    const fields = Array.from({ length: coils }, (_, coil) => {
      const angle = (2 * Math.PI * coil) / coils;
      const [dx, dy, dz] = [x - 1.5 * Math.cos(angle), y - 1.5 * Math.sin(angle), z - 0.5 * (-1) ** coil];
      return [1 / (dx * dx + dy * dy + dz * dz), Math.atan2(dy, dx) + x * y];
    });
    const gain = picture[i] / Math.hypot(...fields.map(([size]) => size));
    fields.forEach(([size, phase], coil) => {
      views.data[coil * picture.length + i] = gain * size * Math.cos(phase);
      views.data[(coils + coil) * picture.length + i] = gain * size * Math.sin(phase);
    });
  });
  return views;
}

export const kSpaceOf = (views) =>
  applyUntyped(fft(spaceOf(views), { centered: true, axes: [...views.shape.keys()].slice(1) }), views);

/** The central box of every coil. */
export function centreOf({ shape, data }, box) {
  const [inner, outer] = [box, shape.slice(1)].map((each) => [2, shape[0], ...each]);
  const indices = indexMap(inner, outer, (axis, i) => i + (outer[axis] >> 1) - (inner[axis] >> 1));
  return { field: "complex", shape: inner.slice(1), data: gather(data, indices) };
}
