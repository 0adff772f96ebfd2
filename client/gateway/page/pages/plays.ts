import { get, getBatch, getStations, urlOf, zoned, type Batch, type Parameters } from "../api";
import { button, field, fill, h, select, userText, type Child } from "../dom";
import { clockText, countText, dateText, percentText, spanText, timeText } from "../format";
import {
  heading,
  latestOnly,
  onTyping,
  pageInUrl,
  parameter,
  setParameters,
  stationFilter,
  type View,
} from "../page";
import { mostPlayed, playsOverTime } from "../parts/charts";
import { openNewPlay } from "../parts/corrections";
import { SEGMENT_COLUMNS } from "../parts/segment_dialog";
import { figures, legend, shareBar } from "../parts/shares";
import { empty, load, noStations, notice } from "../parts/states";
import { opener, showPages, sortLabel, type Column } from "../parts/table";
import { latestDay, SORTS, titleOf, TYPE_OPTIONS, zoneOf } from "../segments";
import type { Segment, Station, StationTotal, Totals, TrackTotal } from "../types";
import { addDays, allZones, dayOf, isDay, isZone, zones } from "../zones";

const VIEWS = [
  ["", "Each play"],
  ["track", "By track"],
  ["station", "By station"],
] as const;

const PLAY_COLUMNS: Column<Segment>[] = [
  { name: "Date", class: "spare", cell: (play) => dateText(play.start_time, play.time_zone) },
  {
    name: "Start",
    cell: ({ start_time, time_zone }) =>
      h(
        "div",
        { class: "two-lines" },
        timeText(start_time, time_zone),
        h("span", { class: "muted phone-only" }, dateText(start_time, time_zone)),
        time_zone !== zones.page && h("span", { class: "muted" }, time_zone),
      ),
  },
  { name: "Station", class: "name tight", cell: ({ station }) => userText(station) },
  ...SEGMENT_COLUMNS.map((column) =>
    column.name === "Length" ? { ...column, class: "number spare" } : column,
  ),
  { name: "Aired", class: "number", cell: ({ coverage }) => percentText(coverage) },
];

function narrowed(changes: Parameters): string {
  return urlOf("/plays", {
    ...Object.fromEntries(new URLSearchParams(location.search)),
    ...changes,
    by: "",
    page: "",
  });
}

const SUM_COLUMNS: Column<{ plays: number; seconds: number }>[] = [
  { name: "Plays", class: "number", cell: ({ plays }) => countText(plays) },
  { name: "Airtime", class: "number", cell: ({ seconds }) => clockText(seconds) },
];

const TRACK_COLUMNS: Column<TrackTotal>[] = [
  {
    name: "Title",
    class: "main",
    cell: ({ track }) => opener(titleOf(track), track.artist, narrowed({ track: track.id })),
  },
  { name: "Kind", class: "spare", cell: ({ track }) => sortLabel(track.type) },
  { name: "Stations", class: "number spare", cell: ({ stations }) => countText(stations) },
  ...SUM_COLUMNS,
];

const STATION_COLUMNS: Column<StationTotal>[] = [
  {
    name: "Station",
    class: "main",
    cell: ({ name }) => opener(name, null, narrowed({ station: name })),
  },
  ...SUM_COLUMNS,
];

/** These need all of a station's air, so they have no meaning for some of its tracks. */
const SHARE_COLUMNS: Column<StationTotal>[] = [
  { name: "Music", class: "number", cell: ({ music_share }) => percentText(music_share) },
  { name: "Not heard", class: "number spare", cell: (total) => spanText(total.unheard_seconds) },
  { name: "All its air", class: "spare", cell: shareBar },
];

/** The first and last day of each period, by its name. */
function periods(): Map<string, [string, string]> {
  const today = dayOf(Date.now());
  const back = (day: string, days: number): string => addDays(day, -days);
  const firstOfMonth = (day: string): string => `${day.slice(0, 8)}01`;
  const endOfLastMonth = back(firstOfMonth(today), 1);
  return new Map([
    ["Today", [today, today]],
    ["Yesterday", [back(today, 1), back(today, 1)]],
    ["Last 7 days", [back(today, 6), today]],
    ["This month", [firstOfMonth(today), today]],
    ["Last month", [firstOfMonth(endOfLastMonth), endOfLastMonth]],
    ["All dates", ["", ""]],
  ]);
}

/** The URL's filter as the routes take it, or what is wrong with it. */
function filterOfUrl(): Parameters | string {
  const [from, to] = [parameter("from"), parameter("to")];
  const wrong = [from, to].find((day) => day && !isDay(day));
  if (wrong) return `The address holds the date “${wrong}”. A date must read as 2026-03-31.`;
  if (from && to && to < from) return "The last day is before the first.";
  if (parameter("field") && !parameter("field").includes("="))
    return "A field must read as Campaign=Spring.";
  const names = ["station", "search", "type", "track", "field", "mark", "min_aired", "details"];
  const chosen = Object.fromEntries([...names, "time_zone"].map((name) => [name, parameter(name)]));
  return zoned({ ...chosen, from, to });
}

function filterControls(
  stations: Station[],
  signal: AbortSignal,
  onChange: () => void,
): HTMLElement {
  const controls = {
    station: stationFilter(stations),
    search: h("input", {
      type: "search",
      placeholder: "Title, artist or ISRC",
      value: parameter("search"),
    }),
    type: select([["", "All types"], ...TYPE_OPTIONS], parameter("type")),
    details: select(
      [
        ["", "As they aired"],
        ["latest", "As they are now"],
      ],
      parameter("details"),
    ),
    min_aired: select(
      [
        ["", "Any share"],
        ["50", "Half or more"],
        ["90", "90% or more"],
      ],
      parameter("min_aired"),
    ),
    time_zone: select(
      [["", "Each station’s own"], ...allZones().map((name): [string, string] => [name, name])],
      parameter("time_zone"),
    ),
    mark: h("input", { type: "search", placeholder: "Its id", size: 8, value: parameter("mark") }),
    field: h("input", {
      type: "search",
      placeholder: "Campaign=Spring",
      value: parameter("field"),
    }),
    from: h("input", { type: "date", value: parameter("from") }),
    to: h("input", { type: "date", value: parameter("to") }),
  };
  const { from, to, search } = controls;
  const period = select(
    [["", "Other"], ...[...periods().keys()].map((name): [string, string] => [name, name])],
    "",
  );
  const namePeriod = (): void => {
    period.value =
      [...periods()].find(([, days]) => days[0] === from.value && days[1] === to.value)?.[0] ?? "";
  };
  const apply = (step: boolean): void => {
    if ([from, to].some(({ value }) => value && !isDay(value))) return; // A year is being typed.
    const values = Object.fromEntries(
      Object.entries(controls).map(([name, control]) => [name, control.value]),
    );
    setParameters({ ...values, dates: from.value || to.value ? "" : "all", page: "" }, { step });
    onChange();
  };
  period.addEventListener("change", () => {
    [from.value, to.value] = periods().get(period.value) ?? [from.value, to.value];
    apply(true);
  });
  for (const control of [
    controls.station,
    controls.type,
    controls.details,
    controls.min_aired,
    controls.mark,
    controls.field,
    controls.time_zone,
    from,
    to,
  ]) {
    control.addEventListener("change", () => {
      namePeriod();
      apply(true);
    });
  }
  onTyping(search, signal, () => apply(false));
  namePeriod();
  return h(
    "div",
    { class: "filters pairs", role: "search" },
    field("Station", controls.station),
    field("Track", search, "grow"),
    field("Type", controls.type),
    field("Dates", period),
    field("First day", from),
    field("Last day", to),
    field("Time zone", controls.time_zone),
    field("Details", controls.details),
    field("Aired", controls.min_aired),
    field("Mark", controls.mark),
    field("Field", controls.field),
  );
}

function showList(
  region: HTMLElement,
  signal: AbortSignal,
  filter: Parameters,
  totals: () => Promise<Totals>,
): void {
  const whenEmpty = (): Child =>
    empty(
      "No play fits this filter",
      filter.from || filter.to
        ? h("a", { href: narrowed({ from: "", to: "", dates: "all" }) }, "Look at all dates")
        : "Plays are logged for recordings that are in the catalog.",
    );
  const by = parameter("by");
  if (by !== "track" && by !== "station") {
    const rows = (next: string): Promise<Batch<Segment>> => getBatch("plays", filter, next, signal);
    showPages(region, signal, { columns: PLAY_COLUMNS, rows, whenEmpty, ...pageInUrl() });
    return;
  }
  load(region, signal, async () => {
    const { tracks, stations, track_count } = await totals();
    signal.throwIfAborted();
    const pages = h("div");
    const allAir = ["track", "type", "search", "field", "mark", "min_aired"].every(
      (name) => !filter[name],
    );
    if (by === "track")
      showPages(pages, signal, { columns: TRACK_COLUMNS, rows: tracks, whenEmpty });
    else
      showPages(pages, signal, {
        columns: [...STATION_COLUMNS, ...(allAir ? SHARE_COLUMNS : [])],
        rows: stations,
        whenEmpty,
      });
    const cut = by === "track" && track_count > tracks.length;
    fill(
      region,
      pages,
      by === "station" &&
        allAir &&
        legend(SORTS.filter((sort) => stations.some((total) => total.seconds_by_sort[sort]))),
      cut &&
        h(
          "p",
          { class: "footnote muted" },
          `These are the ${countText(tracks.length)} most played. The CSV file holds every play.`,
        ),
    );
  });
}

export async function playsPage({ root, signal, visitor }: View): Promise<void> {
  const stations = await getStations(signal);
  const note = h("span", {}, "The play log");
  if (stations.length === 0) {
    fill(root, heading("Plays", note), noStations());
    return;
  }
  if (!location.search) setParameters({ from: latestDay(stations), to: latestDay(stations) });

  const download = h("a", { class: "button primary" }, "Download CSV");
  const workbook = h("a", { class: "button" }, "Download for Excel");
  const proof = h("a", { class: "button" }, "Download a proof");
  const chosenTrack = h("div");
  const sums = h("div", { class: "sums" });
  const list = h("div", { class: "card listing" });
  const nextFilterSignal = latestOnly(signal);
  const nextListSignal = latestOnly(signal);
  let showView = (): void => undefined;
  const tabs = VIEWS.map(([by, label]) =>
    button(
      label,
      () => {
        setParameters({ by, page: "" }, { step: true });
        showView();
      },
      { value: by },
    ),
  );
  const results = h(
    "div",
    {},
    h("div", { class: "tabs", role: "group", "aria-label": "View" }, ...tabs),
    list,
  );

  function showChosenTrack(name: string): void {
    const remove = button(
      "×",
      () => {
        setParameters(
          { track: "", dates: parameter("from") || parameter("to") ? "" : "all" },
          { step: true },
        );
        show();
      },
      { class: "quiet", "aria-label": "Show all tracks" },
    );
    fill(
      chosenTrack,
      parameter("track") !== "" &&
        h("p", { class: "chip" }, h("span", {}, "Only ", h("strong", {}, userText(name))), remove),
    );
  }

  function show(): void {
    const filter = filterOfUrl();
    const chosen = stations.filter(({ station }) => ["", station].includes(parameter("station")));
    const [only, ...others] = new Set(chosen.map((one) => parameter("time_zone") || zoneOf(one)));
    zones.page = only && others.length === 0 && isZone(only) ? only : zones.viewer;
    note.textContent = `The play log, in ${others.length > 0 ? "each station’s own" : zones.page} time`;
    const filterSignal = nextFilterSignal();
    nextListSignal();
    download.hidden = workbook.hidden = proof.hidden = results.hidden = typeof filter === "string";
    showChosenTrack("one track");
    if (typeof filter === "string") {
      sums.ariaBusy = null;
      fill(sums, notice("warn", filter));
      return;
    }
    download.href = urlOf("/v1/reports/plays.csv", filter);
    download.download = `${["plays", ...new Set(["station", "from", "to"].map(parameter))].filter(Boolean).join("-")}.csv`;
    workbook.href = urlOf("/v1/reports/plays.xlsx", filter);
    workbook.download = download.download.replace(/csv$/, "xlsx");
    proof.href = urlOf("/v1/reports/proof.html", filter);
    proof.download = ""; // The reply names it after the campaign.

    let counting: Promise<Totals> | undefined;
    const totals = (): Promise<Totals> =>
      (counting ??= get<Totals>("/v1/reports/totals", filter, filterSignal).catch(
        (error: unknown) => {
          counting = undefined;
          throw error;
        },
      ));
    load(sums, filterSignal, async () => {
      const all = await totals();
      if (all.tracks[0]) showChosenTrack(titleOf(all.tracks[0].track));
      fill(
        sums,
        figures([
          ["Plays", countText(all.plays)],
          ["Airtime", spanText(all.seconds)],
          ["Tracks", countText(all.track_count)],
          ["Stations", countText(all.stations.filter(({ plays }) => plays > 0).length)],
        ]),
        all.plays > 0 &&
          h(
            "div",
            { class: "charts" },
            playsOverTime(all),
            mostPlayed(all, ({ id }) => narrowed({ track: id })),
          ),
      );
    });
    showView = (): void => {
      for (const tab of tabs) tab.ariaPressed = String(tab.value === parameter("by"));
      showList(list, nextListSignal(), filter, totals);
    };
    showView();
  }

  fill(
    root,
    heading(
      "Plays",
      note,
      h(
        "div",
        { class: "actions" },
        visitor.may_edit && button("Add a play", () => openNewPlay(stations, parameter("station"))),
        proof,
        workbook,
        download,
      ),
    ),
    filterControls(stations, signal, show),
    chosenTrack,
    sums,
    results,
  );
  show();
}
