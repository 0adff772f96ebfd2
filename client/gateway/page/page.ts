// What a page is given, and how it keeps its state in the URL.

import { urlOf, type Parameters } from "./api";
import { h, select, type Child } from "./dom";
import type { Station, Visitor } from "./types";

export interface View {
  root: HTMLElement;
  visitor: Visitor;
  /** Aborted when the page is left. */
  signal: AbortSignal;
}

export type Page = (view: View) => void | Promise<void>;

export function parameter(name: string): string {
  return new URLSearchParams(location.search).get(name) ?? "";
}

/** An empty value removes a parameter. With `step`, the browser's Back button undoes it. */
export function setParameters(changes: Parameters, { step = false } = {}): void {
  const url = urlOf(location.pathname, {
    ...Object.fromEntries(new URLSearchParams(location.search)),
    ...changes,
  });
  if (url === location.pathname + location.search) return;
  if (step) history.pushState({ opened: Boolean(changes.segment) }, "", url);
  else history.replaceState(history.state, "", url);
  notePlace();
}

let place = "";

/** Returns whether the URL has changed since the last call, other than by its open segment. */
export function notePlace(): boolean {
  const url = new URL(location.href);
  url.searchParams.delete("segment");
  const before = place;
  place = url.href;
  return place !== before;
}

/** For showPages: keeps the page's number in the URL. */
export function pageInUrl(): { firstPage: number; onTurn: (page: number) => void } {
  return {
    firstPage: Number(parameter("page")),
    onTurn: (page) => setParameters({ page: page > 1 ? String(page) : "" }),
  };
}

/** A choice of one station or all, set as in the URL. */
export function stationFilter(stations: Station[]): HTMLSelectElement {
  const names = stations.map(({ station: name }): [string, string] => [name, name]);
  return select([["", "All stations"], ...names], parameter("station"));
}

export function heading(title: string, note: Child, ...actions: Child[]): HTMLElement {
  return h(
    "div",
    { class: "heading" },
    h("div", {}, h("h1", {}, title), h("p", { class: "muted" }, note)),
    ...actions,
  );
}

/** Each call of the result aborts the signal that it gave before, and so does `parent`. */
export function latestOnly(parent: AbortSignal): () => AbortSignal {
  let current = new AbortController();
  parent.addEventListener("abort", () => current.abort());
  return () => {
    current.abort();
    if (!parent.aborted) current = new AbortController();
    return current.signal;
  };
}

/** Calls `action` once the typing has paused. */
export function onTyping(input: HTMLElement, signal: AbortSignal, action: () => void): void {
  let timer: number | undefined;
  signal.addEventListener("abort", () => clearTimeout(timer));
  input.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(action, 250);
  });
}

/** Runs `work` after each pause, while the tab is visible. `work` must not throw. */
export function repeat(
  signal: AbortSignal,
  milliseconds: () => number,
  work: () => Promise<void>,
): void {
  const turn = async (): Promise<void> => {
    if (signal.aborted) return;
    if (!document.hidden) await work();
    repeat(signal, milliseconds, work);
  };
  setTimeout(() => void turn(), milliseconds());
}
