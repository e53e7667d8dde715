// Steps plus slopes, as Chambolle and Lions split them: min TV(u) + 2‖∇²v‖ subject to ‖u + v − y‖ ≤ ε.
import assert from "node:assert";
import { apply, compose, epsilonFor, gradient, isnr, l21, l2Ball, minimize, plan, randomTensor } from "csalsa";
import { realSpace, secondDifferences, sheppLogan, solve, sum, tensor, term, unknowns } from "csalsa";

const image = realSpace([64, 64]);
const steps = sheppLogan(64).data;
const truth = tensor(
  image.shape,
  steps.map((value, i) => 100 * value + 2 * (i % 64)),
);
const noise = randomTensor(image).data;
const y = tensor(
  image.shape,
  truth.data.map((value, i) => value + 10 * noise[i]),
);

const { u, v } = unknowns({ u: image, v: image });
const picture = sum(u, v);
const problem = minimize(
  term(l21(), compose(gradient(image), u)),
  term(l21({ weight: 2 }), compose(secondDifferences(image), v)),
  term(l2Ball({ center: y, radius: epsilonFor(10, 64 * 64) }), picture),
);

const { x, status, message } = solve(problem);
const gain = isnr(apply(picture, x), truth, y);
console.log(`${message} The picture is ${gain.toFixed(1)} dB better than the data.`);
assert(plan(problem).exact && status === "converged" && gain > 3);
