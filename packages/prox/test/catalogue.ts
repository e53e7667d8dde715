import { complexSpace, magnitude, randomTensor, realSpace } from "@csalsa/core";
import * as prox from "@csalsa/prox";

export const spaces = [
  realSpace([1, 1]),
  realSpace([3, 7]),
  realSpace([4, 2, 3]),
  complexSpace([5, 3]),
  complexSpace([2, 4]),
];

export const mapped = (x, f) => ({ ...x, data: x.data.map(f) });

const positive = (space, seed) => magnitude(randomTensor(space, seed));
const countsOn = (space) => mapped(positive(space, 5), (value) => Math.floor(3 * value ** 3));

const anyField = {
  l1: () => prox.l1({ weight: 0.7 }),
  "weighted l1": (space) => prox.l1({ weights: mapped(positive(space, 3), (value, i) => (i % 4 === 1 ? 0 : value)) }),
  l21: () => prox.l21({ weight: 1.5 }),
  l2: () => prox.l2({ weight: 2 }),
  lInfinity: () => prox.lInfinity({ weight: 2 }),
  squaredL2: (space) => prox.squaredL2({ weight: 3, center: randomTensor(space, 9) }),
  huber: () => prox.huber({ weight: 2, delta: 0.4 }),
  "huber of groups": () => prox.huber({ groupAxes: 1 }),
  elasticNet: () => prox.elasticNet({ l1Weight: 0.3, l2Weight: 2 }),
  nuclearNorm: () => prox.nuclearNorm({ weight: 0.8 }),
  locallyLowRank: () => prox.locallyLowRank({ weight: 0.8, block: 2 }),
  weightedL2Ball: (space) => prox.weightedL2Ball({ weights: positive(space, 3), radius: 1.5 }),
  hardThreshold: () => prox.hardThreshold({ weight: 0.5 }),
};
for (const ball of [prox.l1Ball, prox.l2Ball, prox.lInfinityBall]) {
  anyField[ball.name] = () => ball({ radius: 1.5 });
  for (const radius of [0, 1e-9, 2]) {
    anyField[`${ball.name} of radius ${radius} about a point`] = (space) =>
      ball({ center: randomTensor(space, 9), radius });
  }
}
for (const radius of [0, 2]) {
  anyField[`weightedL2Ball of radius ${radius} about a point`] = (space) =>
    prox.weightedL2Ball({ center: randomTensor(space, 9), weights: positive(space, 3), radius });
}

const realOnly = {
  box: (space) => prox.box({ lower: -0.5, upper: positive(space, 4) }),
  nonNegative: () => prox.nonNegative(),
  simplex: () => prox.simplex({ total: 2 }),
  poisson: (space) => prox.poisson({ counts: countsOn(space), background: 0.5, weight: 2 }),
  poissonBall: (space) => prox.poissonBall({ counts: countsOn(space), background: positive(space, 6) }),
  "poissonBall of bound 0": (space) => prox.poissonBall({ counts: countsOn(space), bound: 0 }),
};

/** Each exact prox, with the spaces that it is defined on. */
export const catalogue = [
  ...Object.entries(anyField).map(([name, make]) => ({ name, make, spaces })),
  ...Object.entries(realOnly).map(([name, make]) => ({
    name,
    make,
    spaces: spaces.filter(({ field }) => field === "real"),
  })),
  {
    name: "hessianSchatten",
    make: () => prox.hessianSchatten({ weight: 0.8 }),
    spaces: [[1, 4], [3, 7], [10], [6, 2, 3]].map((shape) => realSpace(shape)),
  },
];
