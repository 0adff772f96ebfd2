// What segments, tracks and stations are called.

import { urlOf } from "./api";
import { clockText } from "./format";
import type { Airing, Segment, Sort, Station, Track, TrackType } from "./types";
import { dayOf, zones } from "./zones";

/** In the order of legends. */
export const SORT_NAMES: Record<Sort, string> = {
  music: "Music",
  unknown_music: "Unknown music",
  advert: "Advert",
  jingle: "Jingle",
  other: "Other",
  speech: "Speech",
  noise: "Noise",
  unidentified: "Unidentified",
  silence: "Dead air",
  gap: "Not heard",
};
export const SORTS = Object.keys(SORT_NAMES) as Sort[];

export const TYPE_OPTIONS = (["music", "advert", "jingle", "other"] as const).map(
  (type): [TrackType, string] => [type, SORT_NAMES[type]],
);

export function sortOf(segment: Segment): Sort {
  return segment.track?.type ?? (segment.kind === "play" ? "other" : segment.kind);
}

export function titleOf(track: Track): string {
  return track.title ?? `Untitled (${track.id.slice(0, 12)})`;
}

/** The sections that adding a catalog track's audio again would give it, or "". */
export function lackingOf(track: Track): string {
  return [track.has_peaks === false && "peaks", track.has_carriers === false && "carriers"]
    .filter(Boolean)
    .join(" and ");
}

export function nameOf(segment: Segment): string {
  return segment.track ? titleOf(segment.track) : SORT_NAMES[sortOf(segment)];
}

/** In milliseconds since 1970. */
export function timesOf(segment: Segment | Airing): [number, number] {
  return [Date.parse(segment.start_time), Date.parse(segment.end_time)];
}

export function secondsOf(segment: Segment | Airing): number {
  const [start, end] = timesOf(segment);
  return (end - start) / 1000;
}

export function timelineUrl({ station, start_time: at, time_zone }: Segment | Airing): string {
  return urlOf("/timeline", { station, day: dayOf(at, time_zone), at });
}

/** The end of the latest air that is known, in milliseconds since 1970, or 0. */
export function latestAir(station: Station): number {
  return Math.max(
    ...[station.heard_until, station.logged_until].map((time) => (time ? Date.parse(time) : 0)),
  );
}

/** The last day with something in the log, and today at the latest. */
export function latestDay(stations: Station[]): string {
  const days = stations.flatMap((station) =>
    station.logged_until
      ? [dayOf(Math.min(Date.parse(station.logged_until) - 1000, Date.now()), zoneOf(station))]
      : [],
  );
  return days.sort().at(-1) ?? dayOf(Date.now());
}

export function zoneOf(station: Station | undefined): string {
  return station?.time_zone ?? zones.viewer;
}

/** Where the air was another version, as in "0:16 – 0:20". */
export function differsText({ differs }: Segment): string {
  return differs.map((stretch) => stretch.map(clockText).join(" – ")).join(", ");
}

/** What sets a segment apart from a plain play. */
export function notesOf(segment: Segment): string[] {
  return [
    segment.background ? "Background" : "",
    segment.differs.length > 0 ? `Differs at ${differsText(segment)}` : "",
    segment.marks.length > 0 ? `Mark ${segment.marks.join(", ")}` : "",
    segment.corrected ? "Corrected" : "",
  ].filter(Boolean);
}
