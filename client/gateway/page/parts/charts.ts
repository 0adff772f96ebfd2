// The charts of the play log.

import { h, percentWidth, userText } from "../dom";
import { countText, dateText } from "../format";
import { titleOf } from "../segments";
import type { Totals, Track } from "../types";
import { addDays, formatter } from "../zones";

const MOST_DAYS = 92;
const MOST_PLAYED = 8;
const monthText = formatter({ year: "numeric", month: "short" });

/** A name for the chart, and its bars. Times without plays get an empty bar. */
function barsOverTime({ plays_by_day, plays_by_hour }: Totals): [string, Map<string, number>] {
  const days = Object.keys(plays_by_day).sort();
  const [first = "", last = ""] = [days[0], days.at(-1)];
  if (first === last) {
    const hourText = (hour: number): string => `${String(hour).padStart(2, "0")}:00`;
    return ["Plays by hour", new Map(plays_by_hour.map((plays, hour) => [hourText(hour), plays]))];
  }
  const byMonth = addDays(first, MOST_DAYS) <= last;
  const bars = new Map<string, number>();
  for (let day = first; day <= last; day = addDays(day, 1)) {
    const name = byMonth ? monthText(day, "UTC") : dateText(day, "UTC");
    bars.set(name, (bars.get(name) ?? 0) + (plays_by_day[day] ?? 0));
  }
  return [byMonth ? "Plays by month" : "Plays by day", bars];
}

export function playsOverTime(totals: Totals): HTMLElement {
  const [title, bars] = barsOverTime(totals);
  const most = Math.max(...bars.values());
  const columns = [...bars].map(([name, plays]) => {
    const bar = h("i");
    bar.style.height = plays > 0 ? `max(2px, ${(100 * plays) / most}%)` : "0";
    const label = `${name}: ${countText(plays, "play")}`;
    return h("div", { role: "img", title: label, "aria-label": label }, bar);
  });
  const names = [...bars.keys()];
  return h(
    "figure",
    { class: "card plot" },
    h("figcaption", {}, title, h("span", { class: "muted" }, `at most ${countText(most)}`)),
    h("div", { class: "columns" }, ...columns),
    h(
      "div",
      { class: "ends muted" },
      ...[names[0], names.at(-1)].map((name) => h("span", {}, name ?? "")),
    ),
  );
}

export function mostPlayed({ tracks }: Totals, linkOf: (track: Track) => string): HTMLElement {
  const most = tracks[0]?.plays ?? 1;
  const rows = tracks
    .slice(0, MOST_PLAYED)
    .map(({ track, plays }) =>
      h(
        "li",
        {},
        h("a", { href: linkOf(track), title: titleOf(track) }, userText(titleOf(track))),
        h("div", {}, percentWidth(h("i", { class: track.type }), plays / most)),
        h("span", {}, countText(plays)),
      ),
    );
  return h(
    "figure",
    { class: "card plot" },
    h("figcaption", {}, "Most played"),
    h("ol", { class: "ranking" }, ...rows),
  );
}
