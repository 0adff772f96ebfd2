// Loading, empty and error states.

import { ApiError } from "../api";
import { button, byId, fill, h, type Child } from "../dom";
import { sentence } from "../format";

const TOAST_MILLISECONDS = 5000;

export function messageOf(error: unknown): string {
  if (error instanceof ApiError && error.status === 403 && error.message.includes("role")) {
    return `Your token does not allow this: ${error.message}.`;
  }
  return sentence(error instanceof Error ? error.message : String(error));
}

export function loading(text = "Loading…"): HTMLElement {
  return h(
    "div",
    { class: "state loading", role: "status" },
    h("span", { class: "spinner" }),
    text,
  );
}

export function empty(title: string, ...help: Child[]): HTMLElement {
  return h("div", { class: "state" }, h("h2", {}, title), h("p", {}, ...help));
}

export function notice(tone: "bad" | "warn", ...text: Child[]): HTMLElement {
  return h("p", { class: `notice ${tone}`, role: "alert" }, ...text);
}

export function noStations(): HTMLElement {
  return empty(
    "No station is monitored yet",
    "An admin can add one on the page “On air”, or start one on the command line:",
    h("code", {}, 'barkprint monitor https://radio.example/live --station "Radio One"'),
  );
}

/** Marks `region` as loading while `work` fills it. A failure is shown there, with a way to retry. */
export function load(region: HTMLElement, signal: AbortSignal, work: () => Promise<void>): void {
  if (!region.hasChildNodes()) fill(region, loading());
  region.ariaBusy = "true";
  const retry = (): void => {
    fill(region);
    load(region, signal, work);
  };
  work()
    .catch((error: unknown) => {
      if (signal.aborted) return;
      fill(
        region,
        h(
          "div",
          { class: "state failed", role: "alert" },
          h("h2", {}, "This could not be loaded"),
          h("p", {}, messageOf(error)),
          button("Try again", retry),
        ),
      );
    })
    .finally(() => {
      if (!signal.aborted) region.ariaBusy = null;
    });
}

export function toast(text: string): void {
  const element = h("p", {}, text);
  byId("toasts").append(element);
  setTimeout(() => element.remove(), TOAST_MILLISECONDS);
}

/** A form that is sent once at a time, and shows why `send` failed. */
export function form(
  send: () => Promise<void>,
  fields: Child[],
  buttons: Child[],
): HTMLFormElement {
  const problem = h("div");
  const element = h("form", {}, ...fields, problem, h("div", { class: "actions" }, ...buttons));
  element.addEventListener("submit", (event) => {
    event.preventDefault();
    if (element.ariaBusy) return;
    element.ariaBusy = "true";
    fill(problem);
    send()
      .catch((error: unknown) => fill(problem, notice("bad", messageOf(error))))
      .finally(() => {
        element.ariaBusy = null;
      });
  });
  return element;
}
