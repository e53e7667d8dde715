export { match } from "./match";
export { analyse, synthesise } from "./frame";
export { divide, filter } from "./filter";
