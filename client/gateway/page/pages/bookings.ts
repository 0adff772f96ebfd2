import { exchange, upload, zoned, type Parameters } from "../api";
import { button, field, fill, h, select, userText, type Child } from "../dom";
import { countText, percentText, sentence } from "../format";
import { heading, latestOnly, type View } from "../page";
import { dropZone } from "../parts/drop_zone";
import { openSegment } from "../parts/segment_dialog";
import { figures } from "../parts/shares";
import { empty, load, messageOf, notice, toast } from "../parts/states";
import { opener, showPages, type Column } from "../parts/table";
import { titleOf } from "../segments";
import type { BookingStatus, BookingTotal, Reconciliation, Verdict } from "../types";
import { allZones } from "../zones";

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

/** These outlast the page, so that correcting a play or going back loses nothing. */
const kept = { sheet: null as File | null, by: "station", only: "", settings: {} as Parameters };

/** Times stay in the station's zone, as the sheet has them. */
function localText(time: string, end = 19): string {
  return time.slice(0, end).replace("T", " ");
}

function windowText({ window_start: start, window_end: end }: Verdict): string {
  return start && end ? `${localText(start, 16)}–${end.slice(11, 16)}` : "";
}

const VERDICT_COLUMNS: Column<Verdict>[] = [
  { name: "Line", class: "number", cell: ({ booking_line }) => String(booking_line ?? "") },
  {
    name: "Status",
    cell: (verdict) => {
      const [name, tone] = STATUSES[verdict.status];
      return h(
        "div",
        {},
        h("span", { class: `badge ${tone}` }, name),
        h("span", { class: "muted phone-only booked" }, windowText(verdict)),
      );
    },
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
  { name: "Booked", class: "spare", cell: windowText },
  { name: "Heard", class: "spare", cell: ({ play }) => play && localText(play.start_time) },
  { name: "Aired", class: "number spare", cell: ({ play }) => play && percentText(play.coverage) },
  { name: "Mark", class: "spare", cell: ({ play }) => play?.marks.join(" ") ?? "" },
];

function totalColumns(priced: boolean): Column<BookingTotal>[] {
  const money = (sum: number | null): string =>
    sum?.toLocaleString(undefined, { minimumFractionDigits: 2 }) ?? "No sum";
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

function summary({ verdicts, messages }: Reconciliation, sheet: File): Child[] {
  const zones = [...new Set(verdicts.map(({ time_zone }) => time_zone))].join(", ");
  const count = (...statuses: BookingStatus[]): string =>
    countText(verdicts.filter(({ status }) => statuses.includes(status)).length);
  const more = messages.length - MOST_MESSAGES;
  return [
    h("p", {}, h("strong", {}, userText(sheet.name)), `, with times in ${zones}`),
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
      [["", "Each station’s own"], ...allZones().map((name): [string, string] => [name, name])],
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
    tolerance_seconds: h("input", { type: "number", min: 0, max: 86400, step: "any", value: 0 }),
    min_aired: h("input", { type: "number", min: 0, max: 100, step: "any", value: 90 }),
  };
  for (const [name, control] of Object.entries(controls))
    control.value = kept.settings[name] ?? control.value;

  function show(
    file: File,
    parameters: Parameters,
    answer: Reconciliation,
    current: AbortSignal,
  ): void {
    const { verdicts, totals, grand_total } = answer;
    const others = new Set(verdicts.flatMap(({ columns }) => Object.keys(columns)));
    const grouping = select(
      ["station", "track", "date", ...others].map((name) => [name, name]),
      kept.by,
    );
    grouping.addEventListener("change", () => {
      kept.by = grouping.value;
      check();
    });
    const only = select(
      [["", "All"], ...STATUS_KEYS.map((key): [string, string] => [key, STATUSES[key][0]])],
      kept.only,
    );
    const sums = h("div", { class: "card listing" });
    const list = h("div", { class: "card listing" });
    const whenEmpty = (): Child => empty("There is none");
    const showList = (): void => {
      kept.only = only.value;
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
      ...summary(answer, file),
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
    const priced = [...others].some((name) => name.toLowerCase() === "price");
    const all = totals.length > 1 ? [{ ...grand_total, value: "All together" }] : [];
    showPages(sums, current, {
      columns: totalColumns(priced),
      rows: [...all, ...totals],
      whenEmpty,
    });
    showList();
  }

  function check(): void {
    kept.settings = Object.fromEntries(
      Object.entries(controls).map(([name, control]) => [name, control.value]),
    );
    const { sheet: file, by } = kept;
    const parameters = zoned(kept.settings);
    const current = nextSignal();
    const wrong = Object.values(controls).find((control) => !control.checkValidity());
    const name = wrong?.labels?.[0]?.textContent ?? "";
    fill(result, wrong ? notice("bad", `${name}: ${wrong.validationMessage}`) : null);
    if (!file || wrong) return;
    load(result, current, async () => {
      const sending = { file, signal: current, onProgress: (): void => undefined };
      show(file, parameters, await upload(ROUTE, { ...parameters, by }, sending), current);
    });
  }

  for (const control of Object.values(controls)) control.addEventListener("change", check);
  const onFiles = ([file]: File[]): void => {
    Object.assign(kept, { sheet: file, by: "station" });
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
  check();
}
