// What a run left out, and what it doubts.
import type { ReplyOf } from "../protocol.ts";
import { draw, element } from "./dom.ts";

const holding = (tag: string, textContent: string): HTMLElement =>
  Object.assign(document.createElement(tag), { textContent });

export function showLeftOut({ picture, key }: ReplyOf<"started">["leftOut"]): void {
  draw(element("left-out"), picture);
  const entries = key.map(({ colour, words }) => {
    const entry = holding("span", words);
    entry.style.setProperty("--mark", colour);
    return entry;
  });
  element("left-out-tag").replaceChildren(
    ...(key.length > 0 ? ["Pixels left out:", ...entries] : ["No pixel is left out"]),
  );
  element("left-out-mark").hidden = key.length === 0;
}

export function showWarnings(warnings: readonly string[]): void {
  element("warnings").replaceChildren(
    ...warnings.map((words) => holding("li", `Warning: ${words.replace(/\.?$/, ".")}`)),
  );
}
