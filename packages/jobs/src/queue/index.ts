export { serve } from "./serve.ts";
export { queueRunner } from "./submit.ts";
