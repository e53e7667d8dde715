// Total generalised variation keeps slopes as well as edges: min ‖∇u − w‖ + 2‖Ew‖ subject to ‖u − y‖ ≤ ε.
import assert from "node:assert";
import { apply, compose, epsilonFor, gradient, isnr, l21, l2Ball, minimize, plan } from "csalsa";
import { randomTensor, realSpace, scale, solve, sum, symmetrizedGradient, tensor, term, unknowns } from "csalsa";

const image = realSpace([64, 64]);
const roof = (i: number): number => 4 * Math.abs((i % 64) - 32) + (i < 64 * 32 ? 0 : 80);
const truth = tensor(
  [64, 64],
  Array.from({ length: 64 * 64 }, (_, i) => roof(i)),
);
const y = tensor([64, 64], truth.data.slice());
randomTensor(image).data.forEach((noise, i) => (y.data[i] += 10 * noise));

const D = gradient(image);
const { u, w } = unknowns({ u: image, w: D.codomain });
const problem = minimize(
  term(l21(), sum(compose(D, u), scale(-1, w))),
  term(l21({ weight: 2 }), compose(symmetrizedGradient(D.codomain), w)),
  term(l2Ball({ center: y, radius: epsilonFor(10, 64 * 64) }), u),
);

const { x, status, message } = solve(problem);
const gain = isnr(apply(u, x), truth, y);
console.log(`${message} The picture is ${gain.toFixed(1)} dB better than the data.`);
assert(plan(problem).exact && status === "converged" && gain > 6);
