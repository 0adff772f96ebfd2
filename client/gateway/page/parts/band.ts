import { h, percentWidth } from "../dom";
import { secondsOf, sortOf, timesOf } from "../segments";
import type { Segment } from "../types";

/** The segments between two times, in one thin row. Short ones lie on top. */
export function band(segments: Segment[], from: number, to: number): HTMLElement {
  const longestFirst = [...segments].sort((a, b) => secondsOf(b) - secondsOf(a));
  return h(
    "div",
    { class: "band", "aria-hidden": "true" },
    ...longestFirst.map((segment) => {
      const [start, end] = timesOf(segment);
      const first = Math.max(start, from);
      const part = percentWidth(
        h("i", { class: sortOf(segment) }),
        Math.max(0, Math.min(end, to) - first) / (to - from),
      );
      part.style.left = `${((100 * (first - from)) / (to - from)).toFixed(3)}%`;
      return part;
    }),
  );
}
