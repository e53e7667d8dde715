export { addExcess, compareObserved, relaxBall } from "./ball";
export { blockProduct } from "./blocks";
export { measure, relax } from "./split";
export { divide, divideWithData, dropSmall, reduce, secular } from "./spectrum";
