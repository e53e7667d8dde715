export { groupMaximum, groupShrink, groupSum } from "./groups";
export { clamp, excess, squaredDistance } from "./sets";
