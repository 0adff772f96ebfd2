// One station on the page "On air".

import { get, urlOf, zoned } from "../api";
import { button, fill, h, percentWidth, refill, userText, type Child } from "../dom";
import { clockText, countText, momentText, percentText, sentence } from "../format";
import { latestAir, nameOf, secondsOf, sortOf, timesOf, zoneOf } from "../segments";
import type { Segment, Station, Timeline } from "../types";
import { band } from "./band";
import { sortLabel } from "./table";

const HOUR = 3_600_000;
const HISTORY_MILLISECONDS = 20_000;
const DEAD_AIR_SECONDS = 3;

export const STATE_NAMES = {
  live: "Connected",
  dead: "Dead air",
  connecting: "Connecting",
  reconnecting: "Reconnecting",
  waiting: "No worker",
  paused: "Paused",
  idle: "Not monitored",
};
export type State = keyof typeof STATE_NAMES;
const TONES: Record<State, string> = {
  live: "good",
  dead: "bad",
  connecting: "",
  reconnecting: "warn",
  waiting: "warn",
  paused: "",
  idle: "",
};

export function stateOf(station: Station): State {
  if (station.paused) return "paused";
  if (station.managed && station.link === "idle") return station.problem ? "waiting" : "connecting";
  if (station.link === "reconnecting" && station.reconnects === 0) return "connecting";
  if (station.link === "idle" || station.link === "reconnecting") return station.link;
  return station.silent_seconds >= DEAD_AIR_SECONDS ? "dead" : "live";
}

function headline(title: string, detail: string): HTMLElement {
  return h(
    "div",
    { class: "headline" },
    h("strong", { title }, userText(title)),
    h("span", { class: "muted", title: detail }, userText(detail)),
  );
}

function playing(play: Segment): Child[] {
  const length = play.track?.duration_seconds ?? 0;
  const reached = (play.offset_seconds ?? 0) + secondsOf(play) * (play.rate ?? 1);
  return [
    headline(nameOf(play), play.track?.artist ?? ""),
    h(
      "div",
      { class: "meter" },
      percentWidth(h("i", { class: sortOf(play) }), Math.min(1, reached / length)),
    ),
    h(
      "div",
      { class: "spread muted" },
      sortLabel(sortOf(play)),
      h("span", {}, `On air for ${clockText(secondsOf(play))}`),
    ),
  ];
}

function present(station: Station): Child[] {
  const latest = latestAir(station);
  const lastHeard =
    latest > 0 ? `Last heard ${momentText(latest, zoneOf(station))}` : "Not heard yet";
  switch (stateOf(station)) {
    case "idle":
      return [headline("No monitor is running", lastHeard)];
    case "paused":
      return [headline("Nobody listens to it for now", lastHeard)];
    case "waiting":
      return [headline("Waiting for a worker", "Run barkprint monitor --managed")];
    case "connecting":
      return [headline("Waiting for audio", station.problem ? sentence(station.problem) : "")];
    case "reconnecting":
      return [
        headline("The stream cannot be reached", lastHeard),
        station.problem !== null &&
          h("p", { class: "muted problem", title: station.problem }, sentence(station.problem)),
      ];
    case "dead":
      return [
        headline(
          `Silent for ${clockText(station.silent_seconds)}`,
          "The stream arrives, and holds no sound",
        ),
      ];
    case "live":
      if (station.now_playing) return playing(station.now_playing);
      return [
        station.heard_until && station.link !== "idle"
          ? headline("Nothing from the catalog", "Speech, or a recording that is not known")
          : headline("Waiting for audio", ""),
      ];
  }
}

/** Dead air is logged only once it has ended, or has lasted ten minutes. */
function openSilence(station: Station): Segment {
  const end = latestAir(station);
  return {
    id: null,
    station: station.station,
    time_zone: zoneOf(station),
    kind: "silence",
    start_time: new Date(end - 1000 * station.silent_seconds).toISOString(),
    end_time: new Date(end).toISOString(),
    track: null,
    tracks: [],
    coverage: null,
    offset_seconds: null,
    rate: null,
    confidence: null,
    background: false,
    differs: [],
    corrected: false,
    stream_title: null,
    marks: [],
  };
}

export class StationCard {
  readonly element: HTMLElement;
  private readonly badge = h("span");
  private readonly now = h("div", { class: "now" });
  private readonly history = h("div", { class: "history" });
  private nextHistory = 0;

  constructor(
    name: string,
    private readonly signal: AbortSignal,
    onEdit: (() => void) | null,
  ) {
    this.element = h(
      "article",
      { class: "card station", "aria-label": name },
      h(
        "header",
        {},
        h(
          "h2",
          {},
          h("a", { href: urlOf("/timeline", { station: name }), title: name }, userText(name)),
        ),
        this.badge,
        onEdit && button("Edit", onEdit, { class: "quiet edit", "aria-label": `Edit ${name}` }),
      ),
      this.now,
      this.history,
    );
  }

  update(station: Station): void {
    const state = stateOf(station);
    this.element.dataset.state = state;
    const title =
      station.reconnects > 0 &&
      `${countText(station.reconnects, "reconnect")} since the monitor started`;
    refill(this.badge, h("span", { class: `badge ${TONES[state]}`, title }, STATE_NAMES[state]));
    refill(this.now, ...present(station));
  }

  /** Asks only for cards that are in sight, and seldom, since there may be a thousand. */
  async updateHistory(station: Station): Promise<void> {
    if (Date.now() < this.nextHistory || latestAir(station) === 0) return;
    const box = this.element.getBoundingClientRect();
    if (box.height === 0 || box.bottom < -innerHeight / 2 || box.top > 1.5 * innerHeight) return;
    this.nextHistory = Date.now() + HISTORY_MILLISECONDS;
    const idle = station.link === "idle";
    const to = latestAir(station);
    const from = Math.max(to - HOUR, 0);
    try {
      const span = zoned({
        station: station.station,
        from: new Date(from).toISOString(),
        to: new Date(to).toISOString(),
      });
      const { segments, total } = await get<Timeline>("/v1/reports/timeline", span, this.signal);
      if (station.now_playing && timesOf(station.now_playing)[1] > from)
        segments.push(station.now_playing);
      if (stateOf(station) === "dead") segments.push(openSilence(station));
      const share = total?.music_share ?? null;
      fill(
        this.history,
        band(segments, from, to),
        h(
          "div",
          { class: "spread muted" },
          h("span", {}, idle ? "Its last hour" : "Last hour"),
          share !== null && h("span", {}, `${percentText(share)} music`),
        ),
      );
    } catch {
      fill(this.history); // The page's own refresh says what is wrong.
    }
  }
}
