// A choice of one track from a catalog of any size.

import { getBatch } from "../api";
import { field, fill, h } from "../dom";
import { latestOnly, onTyping } from "../page";
import { titleOf } from "../segments";
import type { Track } from "../types";
import { messageOf } from "./states";

const MOST_CHOICES = 50;

export interface TrackPicker {
  fields: HTMLElement[];
  /** Empty while none is chosen. */
  chosenId: () => string;
  chosenAccount: () => string;
}

function option(track: Track): HTMLElement {
  const name = [titleOf(track), track.artist, track.id.slice(0, 12), track.account]
    .filter(Boolean)
    .join(" · ");
  return h("option", { value: track.id, "data-account": track.account ?? "" }, name);
}

export function trackPicker(current: Track | null, signal: AbortSignal): TrackPicker {
  const search = h("input", { type: "search", placeholder: "Title, artist, ISRC or ID" });
  const choice = h("select", { required: true }, current && option(current));
  const nextSignal = latestOnly(signal);
  const say = (text: string): void => fill(choice, h("option", { value: "" }, text));

  async function find(searching: AbortSignal): Promise<void> {
    const found: Track[] = [];
    let next = "";
    do {
      const batch = await getBatch<Track>(
        "tracks",
        { search: search.value, by_title: "true" },
        next,
        searching,
      );
      found.push(...batch.rows);
      next = batch.next;
    } while (next && found.length < MOST_CHOICES);
    const first = search.value ? null : h("option", { value: "" }, "Choose a track");
    const kept = current && !search.value ? option(current) : first;
    const others = found.filter(
      ({ id, account }) => search.value !== "" || id !== current?.id || account !== current.account,
    );
    if (found.length === 0 && !kept) say("No track fits");
    else fill(choice, kept, ...others.slice(0, MOST_CHOICES).map(option));
  }

  const update = (): void => {
    const searching = nextSignal();
    find(searching).catch((error: unknown) => {
      if (!searching.aborted) say(messageOf(error));
    });
  };
  onTyping(search, signal, update);
  update();
  return {
    fields: [field("Search the catalog", search), field("Track that aired", choice)],
    chosenId: () => choice.value,
    chosenAccount: () => choice.selectedOptions[0]?.dataset.account ?? "",
  };
}
