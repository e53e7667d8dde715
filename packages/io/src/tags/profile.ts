import { ByteReader, hasSignature, latin1 } from "../binary/bytes.ts";
import { unlessDamaged } from "../guards/faults.ts";

/** From a stored value to light, both on 0…1. */
type Curve = (value: number) => number;

/** The colours that an ICC profile describes, such as RGB, GRAY or CMYK. Undefined if it is no whole profile. */
export function colourSpaceOf(profile: Uint8Array): string | undefined {
  const whole = hasSignature(profile, "acsp", 36) && new ByteReader(profile, "ICC", false).uint32(0) <= profile.length;
  return whole ? latin1(profile.subarray(16, 20)).trim() : undefined;
}

/** ICC's five parametric curves, each a case of (a x + b)^g + e from x = d on, and c x + f below. */
function parametric(kind: number, [g, a, b, c, d, e, f]: readonly number[]): Curve {
  if (kind === 0) return (x) => x ** g;
  if (kind < 3) return (x) => Math.max(0, a * x + b) ** g + (kind === 2 ? c : 0);
  return (x) => (x >= d ? (a * x + b) ** g + (e ?? 0) : c * x + (f ?? 0));
}

const srgb = /* @__PURE__ */ parametric(3, [2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045]);

function curveAt(file: ByteReader, at: number): Curve | undefined {
  if (hasSignature(file.bytes, "para", at)) {
    const kind = file.uint16(at + 8);
    const parameter = (_: unknown, i: number): number => (file.uint32(at + 12 + 4 * i) | 0) / 65536;
    return kind > 4 ? undefined : parametric(kind, Array.from({ length: [1, 3, 4, 5, 7][kind] }, parameter));
  }
  if (!hasSignature(file.bytes, "curv", at)) return undefined;
  const count = file.uint32(at + 8);
  if (count < 2) return parametric(0, [count ? file.uint16(at + 12) / 256 : 1]);
  return (x) => {
    const below = Math.min(Math.floor(x * (count - 1)), count - 2);
    const [low, high] = [0, 2].map((step) => file.uint16(at + 12 + 2 * below + step));
    return (low + (high - low) * (x * (count - 1) - below)) / 65535;
  };
}

function curveNamed(file: ByteReader, name: string): Curve | undefined {
  for (let at = 132; at < Math.min(132 + 12 * file.uint32(128), file.bytes.length); at += 12) {
    if (hasSignature(file.bytes, name, at)) return curveAt(file, file.uint32(at + 4));
  }
}

/** sRGB's curve and the power 2.2 differ by up to 0.0085; a third of that tells them apart and admits short tables. */
function agree(one: Curve, other: Curve): boolean {
  return Array.from({ length: 65 }, (_, i) => i / 64).every((x) => Math.abs(one(x) - other(x)) < 0.003);
}

/** The curve of a profile, if all its channels have sRGB's or one power. */
export function transferOfProfile(profile: Uint8Array): "srgb" | number | undefined {
  const space = colourSpaceOf(profile);
  if (space !== "RGB" && space !== "GRAY") return undefined;
  const file = new ByteReader(profile, "ICC", false);
  return unlessDamaged(() => {
    const curves = (space === "RGB" ? ["rTRC", "gTRC", "bTRC"] : ["kTRC"]).map((name) => curveNamed(file, name));
    const allAre = (model: Curve): boolean => curves.every((curve) => curve && agree(curve, model));
    if (allAre(srgb)) return "srgb";
    const gamma = Number((-Math.log2(curves[0]?.(0.5) ?? NaN)).toFixed(4));
    return gamma > 0 && gamma < Infinity && allAre((x) => x ** gamma) ? gamma : undefined;
  });
}
