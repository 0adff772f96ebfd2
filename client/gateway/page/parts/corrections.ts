// An admin's corrections of the play log, and their history.

import { pathOf, send, type Parameters } from "../api";
import { button, field, fill, h, select, userText } from "../dom";
import { momentText, timeText } from "../format";
import { nameOf, zoneOf } from "../segments";
import type { Correction, Segment, Station } from "../types";
import { instantOf, localInputText } from "../zones";
import { closeDialogs, openDialog } from "./dialog";
import { form, toast } from "./states";
import { trackPicker } from "./track_picker";

/** The window gets this event after a correction. */
export const LOG_CORRECTED = "log-corrected";

const ACTIONS = { added: "Added", edited: "Edited", deleted: "Deleted" };

function finish(message: string): void {
  closeDialogs();
  toast(message);
  dispatchEvent(new Event(LOG_CORRECTED));
}

function reasonInput(): HTMLInputElement {
  return h("input", { dir: "auto", autocomplete: "off", maxlength: 500 });
}

/** `changed` is empty while the time is as it was, which keeps its fraction of a second. */
function timeInput(
  time: string | undefined,
  zone: () => string,
): { input: HTMLInputElement; changed: () => string } {
  const value = time ? localInputText(time, zone()) : "";
  const input = h("input", { type: "datetime-local", step: 1, required: true, value });
  const before = input.value;
  const typed = (): Date => instantOf(input.value, zone(), time ? Date.parse(time) : 0);
  return { input, changed: () => (input.value === before ? "" : typed().toISOString()) };
}

function openPlayForm(
  title: string,
  segment: Segment | null,
  zone: () => string,
  more: HTMLElement[],
  store: (values: Parameters, owner: Parameters) => Promise<unknown>,
): void {
  const { body, close, signal } = openDialog(title, "medium");
  const picker = trackPicker(segment?.track ?? null, signal);
  const [from, to] = [timeInput(segment?.start_time, zone), timeInput(segment?.end_time, zone)];
  const reason = reasonInput();
  const note = h("p", { class: "muted" }, "Times are those of the station’s own clock.");
  const save = async (): Promise<void> => {
    const account = picker.chosenAccount();
    const same =
      picker.chosenId() === segment?.track?.id && account === (segment.track.account ?? "");
    const track = same ? "" : picker.chosenId();
    await store(
      { track, from: from.changed(), to: to.changed(), reason: reason.value.trim() },
      { account },
    );
    finish("Saved.");
  };
  const fields = [...picker.fields, field("Start", from.input), field("End", to.input), ...more];
  fill(
    body,
    form(
      save,
      [h("div", { class: "fields" }, ...fields, field("Reason", reason)), note],
      [button("Cancel", close), h("button", { class: "primary" }, "Save")],
    ),
  );
}

export function openNewPlay(stations: Station[], chosen: string): void {
  const names = stations.map(({ station: name }): [string, string] => [name, name]);
  const station = select(names, chosen || (stations[0]?.station ?? ""));
  const zone = (): string => zoneOf(stations.find(({ station: name }) => name === station.value));
  openPlayForm("Add a play", null, zone, [field("Station", station)], (values, owner) =>
    send("POST", "/v1/plays", owner, { ...values, station: station.value }),
  );
}

function confirmDeletion(play: Segment): void {
  const { body, close } = openDialog("Delete this play?", "small");
  const reason = reasonInput();
  const remove = async (): Promise<void> => {
    await send("DELETE", pathOf("plays", play.id ?? ""), { reason: reason.value.trim() });
    finish(`Deleted the play of “${nameOf(play)}”.`);
  };
  const warning = "It leaves the log, and searching the air again will not bring it back.";
  fill(
    body,
    form(
      remove,
      [h("p", {}, warning), field("Reason", reason)],
      [button("Cancel", close), h("button", { class: "danger solid" }, "Delete")],
    ),
  );
  reason.focus();
}

export function correctionButtons(segment: Segment): HTMLElement[] {
  const zone = (): string => segment.time_zone;
  if (!segment.track) {
    // Only a part of it may be the play, and the rest then keeps its kind.
    const [station, from, to] = [segment.station, segment.start_time, segment.end_time];
    const add = (): void =>
      openPlayForm("Add a play", segment, zone, [], (values, owner) =>
        send("POST", "/v1/plays", owner, {
          ...values,
          station,
          from: values.from || from,
          to: values.to || to,
        }),
      );
    return [button("Add a play here", add, { class: "apart" })];
  }
  const edit = (): void =>
    openPlayForm("Correct this play", segment, zone, [], (values, owner) =>
      send("PATCH", pathOf("plays", segment.id ?? ""), owner, values),
    );
  return [
    button("Delete", () => confirmDeletion(segment), { class: "danger" }),
    button("Correct", edit, { class: "apart" }),
  ];
}

export function historyList(history: Correction[], zone: string): HTMLElement {
  const line = ({ action, time, reason, before }: Correction): HTMLElement =>
    h(
      "li",
      {},
      h("strong", {}, `${ACTIONS[action]} ${momentText(time, zone)}`),
      reason && h("span", {}, ": ", userText(reason)),
      before &&
        h(
          "div",
          { class: "muted" },
          "Before: ",
          userText(nameOf(before)),
          `, ${timeText(before.start_time, zone)} – ${timeText(before.end_time, zone)}`,
        ),
    );
  return h(
    "section",
    { class: "corrections" },
    h("h3", {}, "Corrections"),
    h("ol", {}, ...history.map(line)),
  );
}
