export { fold } from "./fold";
export { predictors } from "./levinson";
export { advance, correct, misfit, predict, products, spread, weigh } from "./spectrum";
