// Deblurring with hot pixels: min TV(u) + λ‖s‖₁ subject to ‖h ∗ u + s − y‖ ≤ ε.
import assert from "node:assert";
import { apply, compose, convolution, gradient, isnr, l1, l21, l2Ball, makePsf, minimize, plan } from "csalsa";
import { realSpace, sheppLogan, solve, sum, tensor, term, unknowns } from "csalsa";

const image = realSpace([64, 64]);
const [truth, blur] = [sheppLogan(64), convolution(image, makePsf("box:5"))];
const blurred = apply(blur, truth);
const y = tensor(
  [64, 64],
  blurred.data.map((value, i) => (i % 37 === 0 ? 2 : value)),
);

const { u, s } = unknowns({ u: image, s: image });
const problem = minimize(
  term(l21(), compose(gradient(image), u)),
  term(l1({ weight: 10 }), s),
  term(l2Ball({ center: y, radius: 0.1 }), sum(compose(blur, u), s)),
);

const { x, status, message } = solve(problem);
const gain = isnr(apply(u, x), truth, blurred);
console.log(`${message} The picture is ${gain.toFixed(1)} dB better than the data without their hot pixels.`);
assert(plan(problem).exact && status === "converged" && gain > 6);
