// Cartoon plus texture: min TV(u) + ‖dct v‖₁ subject to ‖u + v − y‖ ≤ ε.
import assert from "node:assert";
import { apply, compose, dct, gradient, isnr, l1, l21, l2Ball, minimize, plan, realSpace, sheppLogan } from "csalsa";
import { solve, sum, tensor, term, unknowns } from "csalsa";

const image = realSpace([64, 64]);
const cartoon = sheppLogan(64);
const stripes = (i: number): number => 0.2 * Math.cos(0.9 * (i % 64) + 0.4 * (i >> 6));
const y = tensor(
  [64, 64],
  cartoon.data.map((value, i) => value + stripes(i)),
);

const { u, v } = unknowns({ u: image, v: image });
const problem = minimize(
  term(l21(), compose(gradient(image), u)),
  term(l1({ weight: 2 }), compose(dct(image), v)),
  term(l2Ball({ center: y, radius: 0.5 }), sum(u, v)),
);

const { x, status, message } = solve(problem);
const gain = isnr(apply(u, x), cartoon, y);
console.log(`${message} The cartoon is ${gain.toFixed(1)} dB nearer to the truth than the data are.`);
assert(plan(problem).exact && status === "converged" && gain > 6);
