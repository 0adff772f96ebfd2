import { get, getStations, urlOf, zoned } from "../api";
import { button, field, fill, h, select } from "../dom";
import { countText, sentence } from "../format";
import { heading, latestOnly, parameter, setParameters, stationFilter, type View } from "../page";
import { empty, load, notice } from "../parts/states";
import { opener, table, type Column } from "../parts/table";
import { latestDay, titleOf, TYPE_OPTIONS } from "../segments";
import type { Track } from "../types";
import { addDays } from "../zones";

interface Entry {
  rank: number;
  last_rank: number | null;
  plays: number;
  last_plays: number;
  stations: number;
  audience: number | null;
  track: Track;
}

interface Chart {
  entries: Entry[];
  notes: string[];
}

const DAY_MILLISECONDS = 86_400_000;

function mondayOf(day: string): string {
  return addDays(day, -((new Date(day).getUTCDay() + 6) % 7));
}

/** A week belongs to the year of its Thursday. */
function weekOf(day: string): string {
  const thursday = addDays(mondayOf(day), 3);
  const year = thursday.slice(0, 4);
  const days = (Date.parse(thursday) - Date.parse(`${year}-01-01`)) / DAY_MILLISECONDS;
  return `${year}-W${String(Math.floor(days / 7) + 1).padStart(2, "0")}`;
}

function mondayOfWeek(week: string): string | null {
  const [, year, number] = /^(\d{4})-W(\d\d)$/.exec(week) ?? [];
  return year ? addDays(mondayOf(`${year}-01-04`), 7 * (Number(number) - 1)) : null;
}

function columns(monday: string, weighted: boolean): Column<Entry>[] {
  const plays = ({ id }: Track): string =>
    urlOf("/plays", { track: id, from: monday, to: addDays(monday, 6) });
  const number = (name: string, cell: (entry: Entry) => string, more = ""): Column<Entry> => ({
    name,
    cell,
    class: `number ${more}`,
  });
  return [
    number("Rank", ({ rank }) => String(rank)),
    number("Last week", ({ last_rank: last }) => (last === null ? "New" : String(last))),
    {
      name: "Title",
      class: "main",
      cell: ({ track }) => opener(titleOf(track), track.artist, plays(track)),
    },
    ...(weighted
      ? [number("Audience", ({ audience }) => countText(Math.round(audience ?? 0)))]
      : []),
    number("Plays", (entry) => countText(entry.plays)),
    number("Plays last week", (entry) => countText(entry.last_plays), "spare"),
    number("Stations", ({ stations }) => countText(stations), "spare"),
  ];
}

export async function chartPage({ root, visitor, signal }: View): Promise<void> {
  const stations = await getStations(signal);
  let monday = mondayOfWeek(parameter("week")) ?? mondayOf(latestDay(stations));
  const fields = visitor.account
    ? ["audience"]
    : [...new Set(stations.flatMap((one) => Object.keys(one.fields)))];
  const weight = select(
    [["", "Plays"], ...fields.map((name): [string, string] => [name, name])],
    parameter("weight"),
  );
  const type = select(TYPE_OPTIONS, parameter("type") || "music");
  const station = stationFilter(stations);
  const span = h("span");
  const list = h("div", { class: "card listing" });
  const nextSignal = latestOnly(signal);

  function show(): void {
    const current = nextSignal();
    const filter = {
      week: weekOf(monday),
      weight: weight.value,
      type: type.value,
      station: station.value,
    };
    setParameters(filter);
    span.textContent = `${filter.week}, from ${monday} to ${addDays(monday, 6)}`;
    load(list, current, async () => {
      const { entries, notes } = await get<Chart>("/v1/reports/chart", zoned(filter), current);
      fill(
        list,
        ...notes.map((note) => notice("warn", sentence(note))),
        entries.length === 0
          ? empty("No play fits in this week", "Try another week, station or type.")
          : h("div", { class: "table" }, table(columns(monday, weight.value !== ""), entries)),
      );
    });
  }

  const turn = (days: number) => (): void => {
    monday = addDays(monday, days);
    show();
  };
  for (const control of [weight, type, station]) control.addEventListener("change", show);
  fill(
    root,
    heading(
      "Chart",
      span,
      h(
        "div",
        { class: "actions" },
        button("Week before", turn(-7)),
        button("Week after", turn(7)),
      ),
    ),
    h(
      "div",
      { class: "filters" },
      field("Station", station),
      field("Type", type),
      field("Rank by", weight),
    ),
    list,
  );
  show();
}
