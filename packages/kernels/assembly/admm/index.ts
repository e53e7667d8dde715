export { addExcess, compareObserved, relaxBall } from "./ball";
export { measure, relax } from "./split";
export { divide, divideWithData, dropSmall, reduce, secular } from "./spectrum";
