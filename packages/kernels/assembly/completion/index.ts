export { fold } from "./fold";
export { prolongLines, prolongRows, restrictLines, restrictRows } from "./hats";
export { predictors } from "./levinson";
export { advance, correct, misfit, predict, products, spread, weigh } from "./spectrum";
