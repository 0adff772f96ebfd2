// An unknown sound that aired more than once: to hear, and for an admin to name.

import { pathOf, send, urlOf } from "../api";
import { facts, field, fill, h, select, userText } from "../dom";
import { clockText, countText, momentText, sentence } from "../format";
import { latestOnly } from "../page";
import { secondsOf, timelineUrl, titleOf, TYPE_OPTIONS } from "../segments";
import type { Airing, Repeat, Track } from "../types";
import { openDialog } from "./dialog";
import { player } from "./player";
import { form, notice } from "./states";

const LONGEST_ADVERT_SECONDS = 75;
const LONGEST_JINGLE_SECONDS = 12;

interface Named {
  track: Track;
  plays: number;
  warning: string | null;
}

function likelyType(seconds: number): string {
  if (seconds > LONGEST_ADVERT_SECONDS) return "music";
  return seconds > LONGEST_JINGLE_SECONDS ? "advert" : "jingle";
}

function namingForm(sample: Airing, onNamed: (named: Named, whole: boolean) => void): HTMLElement {
  const title = h("input", { required: true, dir: "auto", autocomplete: "off" });
  const artist = h("input", { dir: "auto", autocomplete: "off" });
  const type = select(TYPE_OPTIONS, likelyType(secondsOf(sample)));
  const trim = (): HTMLInputElement =>
    h("input", { type: "number", min: 0, max: secondsOf(sample), step: "any", value: 0 });
  const [head, tail] = [trim(), trim()];
  const submit = async (): Promise<void> => {
    const details = { title: title.value.trim(), artist: artist.value.trim(), type: type.value };
    const trims = { trim_start: head.value, trim_end: tail.value };
    const path = `${pathOf("repeats", sample.id)}/name`;
    const whole = Number(head.value) + Number(tail.value) === 0;
    onNamed(await send<Named>("POST", path, trims, details), whole);
  };
  return form(
    submit,
    [
      h(
        "div",
        { class: "fields naming" },
        field("Title", title),
        field("Artist or advertiser", artist),
        field("Type", type),
      ),
      h(
        "details",
        {},
        h("summary", {}, "Name only a part"),
        h(
          "p",
          { class: "muted" },
          "For two adverts that air together. Go by the first airing listed.",
        ),
        h(
          "div",
          { class: "fields" },
          field("Seconds to leave off its start", head),
          field("Seconds to leave off its end", tail),
        ),
      ),
      h("p", { class: "muted" }, "It joins the catalog, and its past airings become plays."),
    ],
    [h("button", { class: "primary" }, "Add to the catalog")],
  );
}

export function openRepeat(
  repeat: Repeat,
  options: { mayEdit: boolean; onNamed: (whole: boolean) => void },
): void {
  const { title, body, signal } = openDialog("Unknown repeat", "medium");
  const { sample } = repeat;
  const airings = [sample, ...repeat.airings.filter(({ id }) => id !== sample.id).reverse()];
  const choice = select(
    airings.map((one) => [
      one.id,
      `${momentText(one.start_time, one.time_zone)} on ${one.station}`,
    ]),
    sample.id,
  );
  const heard = h("div");
  const place = h("a", { class: "button" }, "Show on the timeline");
  const nextSignal = latestOnly(signal);
  const hear = (): void => {
    const airing = airings[choice.selectedIndex] ?? sample;
    place.href = timelineUrl(airing);
    fill(heard, player(pathOf("repeats", airing.id), secondsOf(airing), nextSignal()));
  };
  const named = ({ track, plays, warning }: Named, whole: boolean): void => {
    options.onNamed(whole);
    nextSignal();
    title.textContent = titleOf(track);
    const link = h(
      "a",
      { class: "button primary", href: urlOf("/plays", { track: track.id }) },
      "Show its plays",
    );
    fill(
      body,
      h("p", {}, `It is in the catalog, with ${countText(plays, "past play")} in the log.`),
      warning && notice("warn", sentence(warning)),
      h("div", { class: "actions" }, link),
    );
    link.focus();
  };
  choice.addEventListener("change", hear);
  fill(
    body,
    facts([
      ["Airings", countText(repeat.airing_count)],
      ["Length", clockText(secondsOf(sample))],
      ["Stations", userText(repeat.stations.join(", "))],
    ]),
    h("div", { class: "choice" }, field("Listen to", choice), place),
    heard,
    options.mayEdit
      ? namingForm(sample, named)
      : h("p", { class: "muted" }, "An admin can name it, which adds it to the catalog."),
  );
  hear();
}
