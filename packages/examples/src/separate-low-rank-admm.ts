// A flickering background and a moving spot: min ‖L‖⁎ + λ‖S‖₁ subject to ‖L + S − y‖ ≤ ε, with one frame in each row.
import assert from "node:assert";
import { apply, isnr, l1, l2Ball, minimize, nuclearNorm, plan, realSpace, sheppLogan, solve, sum } from "csalsa";
import { tensor, term, unknowns } from "csalsa";

const film = realSpace([12, 256]);
const scene = sheppLogan(16).data;
const light = (i: number): number => (0.5 + scene[i % 256]) * (1 + 0.2 * Math.sin(i >> 8));
const background = tensor(
  film.shape,
  Array.from({ length: 12 * 256 }, (_, i) => light(i)),
);
const y = tensor(
  film.shape,
  background.data.map((value, i) => value + (i % 273 < 4 ? 2 : 0)),
);

const { L, S } = unknowns({ L: film, S: film });
const problem = minimize(
  term(nuclearNorm(), L),
  term(l1({ weight: 1 / 16 }), S),
  term(l2Ball({ center: y, radius: 0.1 }), sum(L, S)),
);

const { x, status, message } = solve(problem);
const gain = isnr(apply(L, x), background, y);
console.log(`${message} The background is ${gain.toFixed(1)} dB nearer to the truth than the data are.`);
assert(plan(problem).exact && status === "converged" && gain > 20);
