export { pull } from "./pull";
export { addRemainder } from "./remainder";
export { survey } from "./survey";
export { update } from "./update";
