import { get, getStations, zoned } from "../api";
import { field, fill, h, select } from "../dom";
import { clockText, countText, momentText, spanText } from "../format";
import { heading, latestOnly, parameter, setParameters, stationFilter, type View } from "../page";
import { catchUpNote, lookBackButton } from "../parts/catch_up";
import { openRepeat } from "../parts/repeat_dialog";
import { empty, load, loading, noStations } from "../parts/states";
import { opener, showPages, type Column } from "../parts/table";
import { latestDay, secondsOf } from "../segments";
import type { Airing, Repeat } from "../types";
import { addDays } from "../zones";

const NOTE = "Sounds that aired more than once, and are not in the catalog";
const PERIODS: [string, string][] = [
  ["1", "The latest day"],
  ["7", "The latest 7 days"],
  ["30", "The latest 30 days"],
];

interface Found {
  /** The 500 that aired most. */
  repeats: Repeat[];
  count: number;
  searched_seconds: number;
  cut_time: string | null;
}

function startText({ start_time, time_zone }: Airing): string {
  return momentText(start_time, time_zone);
}

function columns(open: (repeat: Repeat) => void): Column<Repeat>[] {
  return [
    {
      name: "Sound",
      class: "main",
      cell: (repeat) =>
        opener(`Heard ${startText(repeat.sample)}`, repeat.stations.join(", "), () => open(repeat)),
    },
    {
      name: "Last aired",
      class: "spare",
      cell: ({ airings, sample }) => startText(airings.at(-1) ?? sample),
    },
    { name: "Airings", class: "number", cell: ({ airing_count }) => countText(airing_count) },
    { name: "Length", class: "number", cell: ({ sample }) => clockText(secondsOf(sample)) },
  ];
}

function footnote({ repeats, count, searched_seconds, cut_time }: Found): string {
  return (
    `${countText(count, "repeat")} in ${spanText(searched_seconds)} of unidentified air.` +
    (count > repeats.length ? ` These are the ${countText(repeats.length)} most aired.` : "") +
    (cut_time ? ` One search takes no more, so it began at ${momentText(cut_time)}.` : "")
  );
}

export async function repeatsPage({ root, visitor, signal }: View): Promise<void> {
  const stations = await getStations(signal);
  if (stations.length === 0) {
    fill(root, heading("Repeats", NOTE), noStations());
    return;
  }
  const station = stationFilter(stations);
  const days = select(PERIODS, PERIODS.find(([n]) => n === parameter("days"))?.[0] ?? "1");
  const region = h("div");
  const nextSignal = latestOnly(signal);

  function show(found: Found, listSignal: AbortSignal): void {
    const list = h("div", { class: "card listing" });
    const open = (repeat: Repeat): void => {
      const repeats = found.repeats.filter((other) => other !== repeat);
      const onNamed = (whole: boolean): void => {
        if (whole) show({ ...found, repeats, count: found.count - 1 }, listSignal);
        else search();
      };
      openRepeat(repeat, { mayEdit: visitor.may_edit, onNamed });
    };
    showPages(list, listSignal, {
      columns: columns(open),
      rows: found.repeats,
      whenEmpty: () => empty("Nothing unknown repeats", "A longer period may hold some."),
    });
    fill(region, list, h("p", { class: "footnote muted" }, footnote(found)));
  }

  function search(): void {
    const listSignal = nextSignal();
    const chosen = stations.filter(({ station: name }) => !station.value || name === station.value);
    const from = addDays(latestDay(chosen), 1 - Number(days.value));
    const span = zoned({ station: station.value, from });
    fill(region, h("div", { class: "card" }, loading("Comparing the unidentified air…")));
    load(region, listSignal, async () =>
      show(await get<Found>("/v1/repeats", span, listSignal), listSignal),
    );
  }

  for (const control of [station, days]) {
    control.addEventListener("change", () => {
      setParameters({ station: station.value, days: days.value }, { step: true });
      search();
    });
  }
  const filters = h(
    "div",
    { class: "filters" },
    field("Station", station, "grow"),
    field("Period", days, "grow"),
    visitor.may_edit && lookBackButton(search),
  );
  fill(root, heading("Repeats", NOTE, filters), catchUpNote(signal, search), region);
  search();
}
