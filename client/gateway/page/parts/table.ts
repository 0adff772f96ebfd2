// Tables, and paging through rows that arrive in batches.

import type { Batch } from "../api";
import { button, fill, h, userText, type Child } from "../dom";
import { countText } from "../format";
import { SORT_NAMES } from "../segments";
import type { Sort } from "../types";
import { load } from "./states";

const ROWS_PER_PAGE = 50;

export interface Column<Row> {
  name: string;
  cell: (row: Row) => Child;
  /** Any of `number`, `main`, and `spare` for one that a phone leaves out. */
  class?: string;
}

export function table<Row>(columns: Column<Row>[], rows: Row[]): HTMLElement {
  const line = (row: Row): HTMLElement => {
    const element = h(
      "tr",
      {},
      ...columns.map((column) => h("td", { class: column.class ?? "" }, column.cell(row))),
    );
    // The whole row does what its main cell does, unless text is being selected.
    element.addEventListener("click", ({ target }) => {
      if (target instanceof Element && target.closest("a, button")) return;
      if (getSelection()?.isCollapsed !== false)
        element.querySelector<HTMLElement>(".opener")?.click();
    });
    return element;
  };
  return h(
    "table",
    {},
    h(
      "thead",
      {},
      h(
        "tr",
        {},
        ...columns.map((column) =>
          h("th", { scope: "col", class: column.class ?? "" }, column.name),
        ),
      ),
    ),
    h("tbody", {}, ...rows.map(line)),
  );
}

/** A name that opens something, by a function or a URL, over a line of detail. */
export function opener(
  name: string,
  detail: string | null,
  open: string | (() => void),
): HTMLElement {
  const control =
    typeof open === "string"
      ? h("a", { class: "opener", href: open }, userText(name))
      : h("button", { class: "opener", type: "button", onclick: open }, userText(name));
  return h(
    "div",
    { class: "two-lines" },
    control,
    detail ? h("span", { class: "muted" }, userText(detail)) : null,
  );
}

export function sortLabel(sort: Sort): HTMLElement {
  return h("span", { class: "sort" }, h("i", { class: `swatch ${sort}` }), SORT_NAMES[sort]);
}

export interface Paging<Row> {
  columns: Column<Row>[];
  /** All rows, or a function that gets the batch with this token: an empty one for the first. */
  rows: Row[] | ((token: string) => Promise<Batch<Row>>);
  whenEmpty: () => Child;
  /** Stands before the numbers of the rows. */
  note?: string;
  /** From 1. */
  firstPage?: number;
  onTurn?: (page: number) => void;
}

/** Fills `region` with a page of rows, and with buttons that turn it. */
export function showPages<Row>(
  region: HTMLElement,
  signal: AbortSignal,
  paging: Paging<Row>,
): void {
  const source = paging.rows;
  const rows = Array.isArray(source) ? source : [];
  let token: string | null = Array.isArray(source) ? null : "";
  let page = Math.max(1, Math.floor(paging.firstPage ?? 1) || 1);
  const body = h("div", { class: "table" });
  const place = h("span", { class: "muted", role: "status" });
  const previous = button("Previous", () => turn(-1));
  const next = button("Next", () => turn(1));
  const pager = h("div", { class: "pager" }, place, previous, next);

  async function show(): Promise<void> {
    while (token !== null && rows.length <= page * ROWS_PER_PAGE && !Array.isArray(source)) {
      const batch: Batch<Row> = await source(token);
      rows.push(...batch.rows);
      token = batch.next || null;
    }
    if (rows.length === 0) {
      fill(region, paging.whenEmpty());
      return;
    }
    page = Math.min(page, Math.ceil(rows.length / ROWS_PER_PAGE));
    const first = (page - 1) * ROWS_PER_PAGE;
    const end = Math.min(first + ROWS_PER_PAGE, rows.length);
    fill(body, table(paging.columns, rows.slice(first, end)));
    fill(
      place,
      `${paging.note ?? ""}${countText(first + 1)}–${countText(end)}`,
      token === null && ` of ${countText(rows.length)}`,
    );
    previous.ariaDisabled = String(page === 1);
    next.ariaDisabled = String(end === rows.length);
    pager.hidden = rows.length <= ROWS_PER_PAGE;
    if (!region.contains(body)) fill(region, pager, body);
  }

  function turn(step: number): void {
    if (region.ariaBusy || (step < 0 ? previous : next).ariaDisabled === "true") return;
    page += step;
    paging.onTurn?.(page);
    load(region, signal, show);
  }

  load(region, signal, show);
}
