// How a station's air divides among the sorts.

import { h } from "../dom";
import { spanText } from "../format";
import { SORT_NAMES, SORTS } from "../segments";
import type { Sort, StationTotal } from "../types";
import { sortLabel } from "./table";

function sharesOf(total: StationTotal): [Sort, number][] {
  return SORTS.map((sort): [Sort, number] => [sort, total.seconds_by_sort[sort] ?? 0]).filter(
    ([, seconds]) => seconds > 0,
  );
}

export function shareBar(total: StationTotal): HTMLElement {
  const parts = sharesOf(total).map(([sort, seconds]) => {
    const part = h("i", { class: sort, title: `${SORT_NAMES[sort]}: ${spanText(seconds)}` });
    part.style.flexGrow = String(seconds);
    return part;
  });
  return h(
    "div",
    { class: "share-bar", role: "img", "aria-label": parts.map((part) => part.title).join(", ") },
    ...parts,
  );
}

export function legend(sorts: Sort[]): HTMLElement {
  return h(
    "ul",
    { class: "legend" },
    ...SORTS.filter((sort) => sorts.includes(sort)).map((sort) => h("li", {}, sortLabel(sort))),
  );
}

export function legendWithTimes(total: StationTotal): HTMLElement {
  return h(
    "ul",
    { class: "legend" },
    ...sharesOf(total).map(([sort, seconds]) =>
      h("li", {}, sortLabel(sort), h("span", { class: "muted" }, spanText(seconds))),
    ),
  );
}

export function figures(pairs: [string, string][]): HTMLElement {
  return h(
    "dl",
    { class: "figures" },
    ...pairs.map(([name, value]) => h("div", {}, h("dt", {}, name), h("dd", {}, value))),
  );
}
