// The light around the focus of a lens with a round, evenly lit pupil, in scalar theory (Born and Wolf, section 8.8):
//
//     h(r, z) = |2 ∫₀¹ J₀(2π·NA·r·ρ/λ) · exp(2πi·z·√(n² − NA²ρ²)/λ) · ρ dρ|²
//
// The root is not expanded, so the depth of focus is right at a high aperture too. h is 1 at the focus.

/** The wavelength is in the unit of the distances. */
export interface Lens {
  readonly aperture: number;
  readonly wavelength: number;
  readonly index: number;
}

/** The first zero of J₁. */
const FIRST_RING = 3.8317059702;
/** From here on, two terms of each of Hankel's series give J₀ to 10⁻⁶. Below it the mean over 16 angles is exact. */
const ASYMPTOTIC = 20;
const ANGLES = 16;
/** Simpson's rule takes this many nodes for each turn of the phase. */
const NODES_PER_TURN = 12;

/** The radius of the first dark ring. */
export const airyRadius = ({ aperture, wavelength }: Lens): number =>
  (FIRST_RING * wavelength) / (2 * Math.PI * aperture);

/** How far from the focus the axis is first dark. */
export const focalDepth = ({ aperture, wavelength, index }: Lens): number =>
  wavelength / (index - Math.sqrt(index ** 2 - aperture ** 2));

function besselJ0(x: number): number {
  if (x >= ASYMPTOTIC) {
    const [p, q] = [1 - 9 / (128 * x * x), (75 / (128 * x * x) - 1) / (8 * x)];
    return Math.sqrt(2 / (Math.PI * x)) * (p * Math.cos(x - Math.PI / 4) - q * Math.sin(x - Math.PI / 4));
  }
  let sum = 0;
  for (let k = 0; k < ANGLES; k++) sum += Math.cos(x * Math.sin((Math.PI * (k + 0.5)) / (2 * ANGLES)));
  return sum / ANGLES;
}

/** h in each plane of `depths`, at the `count` radii 0, step, 2·step, … */
export function focusOf(lens: Lens, depths: readonly number[], step: number, count: number): Float64Array[] {
  const { aperture, wavelength, index } = lens;
  // The integral runs over the angle θ of a ray, with NA·ρ = n·sin θ, in which its phase is smooth up to NA = n.
  const [widest, wavenumber] = [Math.asin(aperture / index), (2 * Math.PI * index) / wavelength];
  const farthest = Math.hypot(step * count, Math.max(...depths.map(Math.abs)) * Math.sin(widest));
  const intervals = 2 * Math.ceil((NODES_PER_TURN / 2) * (4 + (wavenumber * farthest * widest) / (2 * Math.PI)));
  const angles = Float64Array.from({ length: intervals + 1 }, (_, k) => (widest * k) / intervals);
  const weights = angles.map((angle, k) => (k % intervals === 0 ? 1 : 2 + 2 * (k % 2)) * Math.sin(2 * angle));
  const total = weights.reduce((a, b) => a + b);
  const waves = depths.map((z) =>
    [Math.cos, Math.sin].map((part) => angles.map((angle) => part(wavenumber * z * Math.cos(angle)))),
  );
  const planes = depths.map(() => new Float64Array(count));
  for (let i = 0; i < count; i++) {
    const rings = angles.map((angle, k) => (weights[k] / total) * besselJ0(wavenumber * i * step * Math.sin(angle)));
    waves.forEach(([cosines, sines], plane) => {
      let [real, imaginary] = [0, 0];
      for (let k = 0; k < rings.length; k++) {
        real += rings[k] * cosines[k];
        imaginary += rings[k] * sines[k];
      }
      planes[plane][i] = real ** 2 + imaginary ** 2;
    });
  }
  return planes;
}

/**
 * At each of the first `count` radii, the sum of a radial profile over a disk that is centred there. `radius` is in
 * steps of the profile, which must reach that much further.
 */
export function throughPinhole(profile: Float64Array, radius: number, count: number): Float64Array {
  // Rings much finer than the disk, each with the angle of it that lies within.
  const width = Math.min(1, radius / 32);
  return Float64Array.from({ length: count }, (_, centre) => {
    let sum = 0;
    for (let ring = Math.max(0, centre - radius) + width / 2; ring < centre + radius; ring += width) {
      const cosine = (centre ** 2 + ring ** 2 - radius ** 2) / (2 * centre * ring);
      sum += profileAt(profile, ring) * ring * Math.acos(Math.min(1, Math.max(-1, cosine)));
    }
    return sum;
  });
}

/** Between its steps a profile is linear. Beyond them it is zero. */
export function profileAt(profile: Float64Array, place: number): number {
  const i = Math.floor(place);
  return i + 1 < profile.length ? profile[i] + (place - i) * (profile[i + 1] - profile[i]) : 0;
}
