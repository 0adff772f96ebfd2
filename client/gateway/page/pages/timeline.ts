import { get, getStations, zoned } from "../api";
import { button, field, fill, h, refill, select } from "../dom";
import { countText, longDateText, percentText, spanText, timeText } from "../format";
import {
  heading,
  latestOnly,
  pageInUrl,
  parameter,
  repeat,
  setParameters,
  type View,
} from "../page";
import { openSegment, SEGMENT_COLUMNS } from "../parts/segment_dialog";
import { figures, legendWithTimes } from "../parts/shares";
import { empty, load, messageOf, noStations, notice } from "../parts/states";
import { Strip } from "../parts/strip";
import { showPages } from "../parts/table";
import { latestDay, timesOf, zoneOf } from "../segments";
import type { Segment, StationTotal, Timeline } from "../types";
import { addDays, isDay, startOfDay, zones } from "../zones";

const REFRESH_MILLISECONDS = 10_000;
const AROUND_MILLISECONDS = 600_000;

function summary(total: StationTotal, plays: number): HTMLElement {
  const seconds = total.seconds_by_sort;
  return figures([
    ["Plays", countText(plays)],
    ["Share of music", percentText(total.music_share)],
    ["Adverts", spanText(seconds.advert ?? 0)],
    ["Dead air", spanText(seconds.silence ?? 0)],
    ["Not heard", spanText(total.unheard_seconds)],
  ]);
}

/** As the URL says, or else all that is logged if that is little of the day. */
function firstView(segments: Segment[], from: number, to: number): [number, number] {
  const [start = NaN, end = NaN] = parameter("view").split("-").map(Number);
  if (start < end) return [start, end];
  const at = Date.parse(parameter("at"));
  if (at >= from && at < to) return [at - AROUND_MILLISECONDS, at + AROUND_MILLISECONDS];
  const times = segments.flatMap(timesOf);
  const first = Math.min(...times);
  const last = Math.max(...times);
  const margin = (last - first) / 20;
  return last - first < (to - from) / 3 ? [first - margin, last + margin] : [from, to];
}

function showDay(
  region: HTMLElement,
  signal: AbortSignal,
  station: string,
  day: string,
  whenEmpty: () => HTMLElement,
): void {
  const [from, to] = [startOfDay(day), startOfDay(day, 1)];
  const problem = h("div");
  const totals = h("div");
  const legend = h("div");
  const list = h("div", { class: "card listing" });
  const nextListSignal = latestOnly(signal);
  let firstListed: string | null | undefined;
  const strip = new Strip({
    from: from.getTime(),
    to: to.getTime(),
    signal,
    onOpen: ({ id }) => openSegment(id ?? ""),
    onView: (rows, view) => {
      if (signal.aborted) return;
      const moved = firstListed !== undefined && firstListed !== (rows[0]?.id ?? null);
      firstListed = rows[0]?.id ?? null;
      setParameters({ view: view.map(Math.round).join("-"), ...(moved && { page: "" }) });
      showPages(list, nextListSignal(), {
        columns: [
          { name: "Start", cell: ({ start_time }) => timeText(start_time) },
          ...SEGMENT_COLUMNS,
        ],
        rows,
        whenEmpty: () => empty("Nothing is logged in this part of the day"),
        ...pageInUrl(),
      });
    },
  });
  strip.element.append(legend);

  let shown = "";
  async function update(): Promise<void> {
    const { segments, total } = await get<Timeline>(
      "/v1/reports/timeline",
      zoned({ station, from: day, to: day }),
      signal,
    );
    fill(problem);
    const state = JSON.stringify(segments);
    if (state === shown && region.querySelector(".failed, .loading") === null) return;
    shown = state;
    if (segments.length === 0) {
      fill(region, whenEmpty());
      return;
    }
    // As in the reports, a play belongs to the day on which it starts.
    const plays = segments.filter((one) => one.track && timesOf(one)[0] >= from.getTime());
    refill(totals, total ? summary(total, plays.length) : null);
    refill(legend, total ? legendWithTimes(total) : null);
    strip.setSegments(segments);
    if (region.contains(strip.element)) return;
    fill(
      region,
      problem,
      totals,
      strip.element,
      h("h2", { class: "section" }, "Segments in view"),
      list,
    );
    strip.showBetween(...firstView(segments, from.getTime(), to.getTime()));
  }

  load(region, signal, update);
  if (to.getTime() + 3_600_000 < Date.now()) return; // The day's last segments have been logged.
  repeat(
    signal,
    () => REFRESH_MILLISECONDS,
    async () => {
      if (document.querySelector("dialog[open]")) return;
      await update().catch((error: unknown) => refill(problem, notice("bad", messageOf(error))));
    },
  );
}

export async function timelinePage({ root, signal }: View): Promise<void> {
  const stations = await getStations(signal);
  const note = h("span", {}, "A station’s day");
  if (!stations[0]) {
    fill(root, heading("Timeline", note), noStations());
    return;
  }
  const station = select(
    stations.map(({ station: name }) => [name, name]),
    parameter("station") || stations[0].station,
  );
  const lastDay = (): string =>
    latestDay(stations.filter(({ station: name }) => name === station.value));
  let day = isDay(parameter("day")) ? parameter("day") : lastDay();
  const dayInput = h("input", { type: "date", required: true });
  const region = h("div");
  const nextSignal = latestOnly(signal);

  function show(): void {
    if (dayInput.value !== day) dayInput.value = day;
    zones.page = zoneOf(stations.find(({ station: name }) => name === station.value));
    note.textContent = `${longDateText(day, "UTC")}, in ${zones.page} time`;
    showDay(region, nextSignal(), station.value, day, () =>
      empty(
        "Nothing is logged on this day",
        day === lastDay()
          ? "A segment appears here once it has ended."
          : button("Go to the latest day", () => go(lastDay())),
      ),
    );
  }

  function go(newDay: string): void {
    if (!isDay(newDay)) return;
    day = newDay;
    setParameters({ station: station.value, day, at: "", view: "", page: "" }, { step: true });
    show();
  }

  const stepButton = (label: string, name: string, days: number): HTMLElement =>
    button(label, () => go(addDays(day, days)), { "aria-label": name, title: name });
  station.addEventListener("change", () => go(day));
  dayInput.addEventListener("change", () => go(dayInput.value));
  fill(
    root,
    heading(
      "Timeline",
      note,
      h(
        "div",
        { class: "filters" },
        field("Station", station, "grow"),
        h(
          "div",
          { class: "stepper" },
          stepButton("‹", "Previous day", -1),
          field("Day", dayInput),
          stepButton("›", "Next day", 1),
        ),
      ),
    ),
    region,
  );
  setParameters({ station: station.value, day });
  show();
}
