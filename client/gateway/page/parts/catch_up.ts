// The search of past air for new spots: its progress, and an admin's way to start one.

import { get, send, zoned } from "../api";
import { button, field, fill, h, refill } from "../dom";
import { countText, spanText } from "../format";
import { repeat } from "../page";
import type { Catalog } from "../types";
import { addDays, dayOf } from "../zones";
import { openDialog } from "./dialog";
import { form, toast } from "./states";

/** Empty unless the server is at it. `onDone` is called when it has finished. */
export function catchUpNote(signal: AbortSignal, onDone = (): void => undefined): HTMLElement {
  const element = h("div", { role: "status" });
  const update = async (): Promise<void> => {
    const catalog = await get<Catalog>("/v1/catalog", {}, signal).catch(() => null);
    if (!catalog) return; // The page's own list says so.
    const count = catalog.catching_up;
    if (count === 0 && element.hasChildNodes()) onDone();
    const text = `Looking for the past airings of ${countText(count, "new spot")}…`;
    refill(element, count > 0 && h("p", { class: "notice warn" }, text));
  };
  void update();
  repeat(signal, () => 2000, update);
  return element;
}

function openLookBack(onDone: () => void): void {
  const { body, close } = openDialog("Search past air again", "small");
  const from = h("input", { type: "date", required: true, value: addDays(dayOf(Date.now()), -1) });
  const search = async (): Promise<void> => {
    const { plays, searched_seconds } = await send<{ plays: number; searched_seconds: number }>(
      "POST",
      "/v1/lookback",
      zoned({ from: from.value }),
    );
    close();
    toast(`Found ${countText(plays, "new play")} in ${spanText(searched_seconds)} of kept air.`);
    onDone();
  };
  const note = "New adverts and jingles are looked for by themselves. This finds late music too.";
  fill(
    body,
    form(
      search,
      [h("p", {}, note), field("From this day on", from)],
      [button("Cancel", close), h("button", { class: "primary" }, "Search")],
    ),
  );
}

export function lookBackButton(onDone = (): void => undefined): HTMLElement {
  return button("Look back", () => openLookBack(onDone));
}
