// An admin adds, edits, pauses, renames and removes stations.

import { pathOf, send } from "../api";
import { button, field, fill, h } from "../dom";
import type { Station } from "../types";
import { allZones } from "../zones";
import { closeDialogs, openDialog } from "./dialog";
import { form, toast } from "./states";

/** The window gets this event after a change. */
export const STATIONS_CHANGED = "stations-changed";

function finish(message: string): void {
  closeDialogs();
  toast(message);
  dispatchEvent(new Event(STATIONS_CHANGED));
}

function textInput(value: string | null | undefined, attributes = {}): HTMLInputElement {
  return h("input", { dir: "auto", autocomplete: "off", value: value ?? "", ...attributes });
}

function linesInput(lines: string[] | undefined, attributes = {}): HTMLTextAreaElement {
  return h("textarea", { rows: 2, spellcheck: "false", ...attributes }, (lines ?? []).join("\n"));
}

function linesOf({ value }: HTMLTextAreaElement): string[] {
  return value
    .split("\n")
    .map((line) => line.trim())
    .filter(Boolean);
}

function checkbox(label: string, checked = false): [HTMLElement, HTMLInputElement] {
  const input = h("input", { type: "checkbox", checked });
  return [h("label", { class: "check" }, input, label), input];
}

/** From lines such as "City=Bern". A field that is no longer there becomes null. */
function fieldsOf(lines: string[], before: Record<string, string>): Record<string, string | null> {
  const typed = lines.map((line): [string, string] => {
    const equals = line.indexOf("=");
    if (equals < 1) throw new Error(`the field “${line}” is not of the form NAME=VALUE`);
    return [line.slice(0, equals).trim(), line.slice(equals + 1).trim()];
  });
  const gone = Object.keys(before).map((name): [string, null] => [name, null]);
  return Object.fromEntries<string | null>([...gone, ...typed]);
}

function confirmRemoval({ station: name, managed }: Station): void {
  const { body, close } = openDialog(`Remove “${name}”?`, "small");
  const [choice, withLog] = checkbox("Also delete its log, for good");
  withLog.required = !managed; // It has nothing else.
  const remove = async (): Promise<void> => {
    await send("DELETE", pathOf("stations", name), { delete_log: String(withLog.checked) });
    finish(`Removed “${name}”.`);
  };
  const note = managed
    ? "The workers stop listening to it. Its log stays, unless you delete it too."
    : "No worker listens to it, so only its log is left to remove.";
  const buttons = [button("Cancel", close), h("button", { class: "danger solid" }, "Remove")];
  fill(body, form(remove, [h("p", {}, note), choice], buttons));
}

export function openStation(old: Station | null): void {
  const { body, close } = openDialog(old ? "Edit this station" : "Add a station", "medium");
  const name = textInput(old?.station, { required: true });
  const urls = linesInput(old?.urls, {
    required: old?.managed ?? true,
    placeholder: "https://radio.example/live",
  });
  const zone = textInput(old?.time_zone, { placeholder: "Europe/Berlin", list: "zones" });
  const zones = h(
    "datalist",
    { id: "zones" },
    ...allZones().map((value) => h("option", { value })),
  );
  const agent = textInput(old?.user_agent);
  const language = textInput(old?.language);
  const programme = textInput(String(old?.programme ?? ""), { type: "number", min: 1, max: 65535 });
  const headers = linesInput(old?.headers);
  const fields = linesInput(Object.entries(old?.fields ?? {}).map((pair) => pair.join("=")));
  const [pauseChoice, paused] = checkbox("Paused", old?.paused);
  const [timeChoice, statedTimes] = checkbox(
    "Use the times that an HLS playlist states",
    old?.program_date_time,
  );
  const [wideChoice, wide] = checkbox("Also find sped-up and slowed edits", old?.wide);
  const values = (): Record<string, unknown> => ({
    station: name.value.trim(),
    urls: linesOf(urls),
    time_zone: zone.value.trim(),
    paused: paused.checked,
    user_agent: agent.value.trim(),
    language: language.value.trim(),
    programme: Number(programme.value),
    headers: linesOf(headers),
    program_date_time: statedTimes.checked,
    wide: wide.checked,
    fields: fieldsOf(linesOf(fields), old?.fields ?? {}),
  });
  const before = values();
  // Only what was changed is sent, so that another person's edit of the rest stays.
  const changes = (): object =>
    Object.fromEntries(
      Object.entries(values()).filter(
        ([key, value]) => JSON.stringify(value) !== JSON.stringify(before[key]),
      ),
    );
  const save = async (): Promise<void> => {
    const becomesManaged = !old || (!old.managed && linesOf(urls).length > 0);
    if (becomesManaged)
      await send("POST", "/v1/stations", {}, { ...values(), ...(old && { station: old.station }) });
    if (old) await send("PATCH", pathOf("stations", old.station), {}, changes());
    finish("Saved.");
  };
  const more = h(
    "details",
    {},
    h("summary", {}, "More options"),
    h(
      "div",
      { class: "fields" },
      field("User agent", agent, "whole"),
      field("Language", language),
      field("Programme", programme),
      field("Headers, one on each line", headers, "whole"),
      field("Your own fields, as NAME=VALUE", fields, "whole"),
    ),
    timeChoice,
    wideChoice,
  );
  const main = [
    field("Name", name),
    field("Time zone", zone),
    zones,
    field("URLs, one on each line, tried in turn", urls, "whole"),
  ];
  fill(
    body,
    form(
      save,
      [h("div", { class: "fields" }, ...main), old?.managed === true && pauseChoice, more],
      [
        old && button("Remove", () => confirmRemoval(old), { class: "danger apart" }),
        button("Cancel", close),
        h("button", { class: "primary" }, "Save"),
      ],
    ),
  );
  name.focus();
}
