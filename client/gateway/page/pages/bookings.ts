import { exchange, upload, type Parameters } from "../api";
import { button, field, fill, h, select, userText, type Child } from "../dom";
import { countText, percentText, sentence, ZONE } from "../format";
import { heading, latestOnly, type View } from "../page";
import { dropZone } from "../parts/drop_zone";
import { openSegment } from "../parts/segment_dialog";
import { figures } from "../parts/shares";
import { empty, load, messageOf, notice, toast } from "../parts/states";
import { opener, showPages, type Column } from "../parts/table";
import { titleOf } from "../segments";
import type { BookingStatus, BookingTotal, Reconciliation, Verdict } from "../types";

const ROUTE = "/v1/reports/bookings";
const MOST_MESSAGES = 10;

/** The name and the tone of each. */
const STATUSES: Record<BookingStatus, [string, string]> = {
  aired: ["Aired", "good"],
  wrong_time: ["Wrong time", "warn"],
  cut_short: ["Cut short", "warn"],
  wrong_version: ["Other version", "warn"],
  missed: ["Missed", "bad"],
  not_heard: ["Not heard by us", ""],
  unbooked: ["Not booked", ""],
};
const STATUS_KEYS = Object.keys(STATUSES) as BookingStatus[];

/** Times stay in the station's zone, as the sheet has them. */
function localText(time: string, end = 19): string {
  return time.slice(0, end).replace("T", " ");
}

const VERDICT_COLUMNS: Column<Verdict>[] = [
  { name: "Line", class: "number", cell: ({ booking_line }) => String(booking_line ?? "") },
  {
    name: "Status",
    cell: ({ status }) => h("span", { class: `badge ${STATUSES[status][1]}` }, STATUSES[status][0]),
  },
  {
    name: "Track",
    class: "main",
    cell: ({ play, track, station }) =>
      play?.track
        ? opener(titleOf(play.track), station, () => openSegment(play.id ?? ""))
        : h(
            "div",
            { class: "two-lines" },
            userText(track),
            h("span", { class: "muted" }, userText(station)),
          ),
  },
  {
    name: "Booked",
    class: "spare",
    cell: ({ window_start: start, window_end: end }) =>
      start && end && `${localText(start, 16)}–${end.slice(11, 16)}`,
  },
  { name: "Heard", class: "spare", cell: ({ play }) => play && localText(play.start_time) },
  { name: "Aired", class: "number spare", cell: ({ play }) => play && percentText(play.coverage) },
  { name: "Mark", class: "spare", cell: ({ play }) => play?.marks.join(" ") ?? "" },
];

function totalColumns(priced: boolean): Column<BookingTotal>[] {
  const money = (sum: number | null): string =>
    (sum ?? 0).toLocaleString(undefined, { minimumFractionDigits: 2 });
  const prices: Column<BookingTotal>[] = [
    { name: "Price booked", class: "number spare", cell: (total) => money(total.booked_price) },
    { name: "Price aired", class: "number", cell: (total) => money(total.aired_price) },
  ];
  return [
    { name: "Total of", class: "main", cell: ({ value }) => userText(value ?? "(none)") },
    { name: "Bookings", class: "number", cell: ({ bookings }) => countText(bookings) },
    ...STATUS_KEYS.map(
      (status): Column<BookingTotal> => ({
        name: STATUSES[status][0],
        class: status === "aired" ? "number" : "number spare",
        cell: (total) => countText(total[status]),
      }),
    ),
    ...(priced ? prices : []),
  ];
}

function summary({ verdicts, messages }: Reconciliation): Child[] {
  const count = (...statuses: BookingStatus[]): string =>
    countText(verdicts.filter(({ status }) => statuses.includes(status)).length);
  const more = messages.length - MOST_MESSAGES;
  return [
    ...messages.slice(0, MOST_MESSAGES).map((text) => notice("warn", sentence(text))),
    more > 0 && notice("warn", `There are ${countText(more)} more messages.`),
    figures([
      ["Aired", count("aired")],
      ["Aired wrongly", count("wrong_time", "cut_short", "wrong_version")],
      ["Missed", count("missed")],
      ["Not heard by us", count("not_heard")],
    ]),
  ];
}

export function bookingsPage({ root, signal }: View): void {
  const nextSignal = latestOnly(signal);
  const result = h("div", { class: "reconciliation" });
  const controls = {
    time_zone: select(
      [
        ["", "Each station’s own"],
        [ZONE, ZONE],
      ],
      "",
    ),
    date_order: select(
      [
        ["", "As the sheet shows"],
        ["dmy", "Day first"],
        ["mdy", "Month first"],
      ],
      "",
    ),
    tolerance_seconds: h("input", { type: "number", min: 0, value: 0 }),
    min_aired: h("input", { type: "number", min: 0, max: 100, value: 90 }),
  };
  let sheet: File | undefined;
  let by = "station";

  function show(
    file: File,
    parameters: Parameters,
    answer: Reconciliation,
    current: AbortSignal,
  ): void {
    const { verdicts, totals } = answer;
    const others = new Set(verdicts.flatMap(({ columns }) => Object.keys(columns)));
    const grouping = select(
      ["station", "track", "date", ...others].map((name) => [name, name]),
      by,
    );
    grouping.addEventListener("change", () => {
      by = grouping.value;
      check();
    });
    const only = select(
      [["", "All"], ...STATUS_KEYS.map((key): [string, string] => [key, STATUSES[key][0]])],
      "",
    );
    const sums = h("div", { class: "card listing" });
    const list = h("div", { class: "card listing" });
    const whenEmpty = (): Child => empty("There is none");
    const showList = (): void => {
      const rows = verdicts.filter(({ status }) => !only.value || status === only.value);
      showPages(list, current, { columns: VERDICT_COLUMNS, rows, whenEmpty });
    };
    only.addEventListener("change", showList);
    const saver = (label: string, format: string): HTMLElement =>
      button(label, () => {
        exchange(ROUTE, { ...parameters, format }, file, `verdicts.${format}`).catch(
          (error: unknown) => toast(messageOf(error)),
        );
      });
    fill(
      result,
      ...summary(answer),
      h(
        "div",
        { class: "filters" },
        field("Totals by", grouping),
        field("Show", only),
        saver("Download for Excel", "xlsx"),
        saver("Download CSV", "csv"),
      ),
      sums,
      list,
    );
    const priced = totals.some(({ booked_price }) => booked_price !== null);
    showPages(sums, current, { columns: totalColumns(priced), rows: totals, whenEmpty });
    showList();
  }

  function check(): void {
    const file = sheet;
    if (!file) return;
    const current = nextSignal();
    const parameters = Object.fromEntries(
      Object.entries(controls).map(([name, control]) => [name, control.value]),
    );
    fill(result);
    load(result, current, async () => {
      const sending = { file, signal: current, onProgress: (): void => undefined };
      show(file, parameters, await upload(ROUTE, { ...parameters, by }, sending), current);
    });
  }

  for (const control of Object.values(controls)) control.addEventListener("change", check);
  const onFiles = ([file]: File[]): void => {
    [sheet, by] = [file, "station"];
    check();
  };
  fill(
    root,
    heading("Bookings", "Did the booked spots air?"),
    h(
      "div",
      { class: "filters pairs" },
      field("Time zone", controls.time_zone),
      field("Dates", controls.date_order),
      field("Seconds allowed outside a window", controls.tolerance_seconds),
      field("Percent that must air", controls.min_aired),
    ),
    dropZone(
      { many: false, signal, onFiles },
      h(
        "p",
        { class: "two-lines" },
        h("strong", {}, "Drop a booking sheet here"),
        h(
          "span",
          { class: "muted" },
          "A CSV or .xlsx file with the columns station, track, date, from and to. It is not kept.",
        ),
      ),
    ),
    result,
  );
}
