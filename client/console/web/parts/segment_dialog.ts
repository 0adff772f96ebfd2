// One segment of the log: its facts, its audio and its evidence.

import { get, urlOf } from "../api";
import { facts, fill, h, userText } from "../dom";
import { clockText, confidenceText, dayOf, momentText, spanText, timeText, ZONE } from "../format";
import { parameter, setParameters } from "../page";
import { nameOf, secondsOf, sortOf } from "../segments";
import type { Evidence, Kind, Segment } from "../types";
import { openDialog } from "./dialog";
import { evidenceFigure, saveEvidenceButton } from "./evidence";
import { load, messageOf } from "./states";
import { opener, sortLabel, type Column } from "./table";

interface Details {
  segment: Segment;
  evidence: Evidence | null;
  keeps_airchecks: boolean;
  may_have_audio: boolean;
}

const MEANINGS: Record<Kind, string> = {
  play: "",
  unknown_music: "This sounds like music, and matches no recording in the catalog.",
  speech: "This sounds like speech, and matches no recording in the catalog.",
  noise: "This sounds like noise, and matches no recording in the catalog.",
  unidentified: "This matches no recording in the catalog.",
  silence: "The stream arrived, and held no sound.",
  gap: "The station was not heard in this time, so nothing is known of what it played.",
};
const NOT_KEPT = "No aircheck of this time is kept: it was not recorded, or has expired.";

function player(id: string, details: Details, signal: AbortSignal): HTMLElement | null {
  if (details.segment.kind === "gap") return null;
  const note = h("p", { class: "muted" });
  if (!details.may_have_audio) {
    fill(
      note,
      details.keeps_airchecks
        ? NOT_KEPT
        : "To listen here, start both the monitor and the console with --record.",
    );
    return note;
  }
  const source = urlOf("/api/audio", { id });
  const audio = h("audio", {
    src: source,
    controls: true,
    preload: "metadata",
    "aria-label": "Aircheck",
  });
  const controls = h(
    "div",
    { class: "player" },
    audio,
    h("a", { class: "button", href: source, download: `aircheck-${id}.wav` }, "Save the audio"),
  );
  signal.addEventListener("abort", () => {
    audio.removeAttribute("src");
    audio.load();
  });
  // A browser refuses to start it where the dialog was not opened by a click.
  audio.play().catch(() => undefined);
  get<{ seconds: number }>("recorded", { id }, signal).then(
    ({ seconds }) => {
      const missing = secondsOf(details.segment) - seconds;
      if (seconds === 0) controls.remove();
      if (seconds === 0 || missing > 1)
        fill(
          note,
          seconds === 0
            ? NOT_KEPT
            : `${spanText(missing)} of this were not recorded, and are silent here.`,
        );
    },
    (error: unknown) => fill(note, messageOf(error)),
  );
  return h("div", {}, controls, note);
}

/** The URL names it while it is open, so that it can be passed on. */
export function openSegment(id: string): void {
  const { title, body, signal } = openDialog("Segment", "large");
  setParameters({ segment: id });
  signal.addEventListener("abort", () => {
    // The sign-in form leads back here, and another dialog may have taken this one's place.
    if (parameter("segment") === id && !document.querySelector(".sign-in, dialog[open]"))
      setParameters({ segment: "" });
  });
  load(body, signal, async () => {
    const details = await get<Details>("segment", { id, zone: ZONE }, signal);
    const { segment, evidence } = details;
    const { track, station, start_time: start } = segment;
    title.textContent = nameOf(segment);
    fill(
      body,
      facts([
        ["Station", userText(station)],
        ["On air", `${momentText(start)} – ${timeText(segment.end_time)}`],
        [
          "Length",
          clockText(secondsOf(segment)) + (track ? ` of ${clockText(track.duration_seconds)}` : ""),
        ],
        ["Kind", sortLabel(sortOf(segment))],
        ["ISRC", track?.isrc ?? null],
        ["Confidence", segment.confidence !== null && confidenceText(segment.confidence)],
      ]),
      !track && h("p", {}, MEANINGS[segment.kind]),
      player(id, details, signal),
      evidence && evidenceFigure(evidence),
      h(
        "div",
        { class: "actions" },
        location.pathname !== "/timeline" &&
          h(
            "a",
            {
              class: "button",
              href: urlOf("/timeline", { station, day: dayOf(start), at: start }),
            },
            "Show on the timeline",
          ),
        track &&
          h(
            "a",
            { class: "button", href: urlOf("/plays", { track: track.id }) },
            "All plays of this track",
          ),
        evidence && saveEvidenceButton(evidence, id),
      ),
    );
  });
}

/** The columns that every table of segments ends with. */
export const SEGMENT_COLUMNS: Column<Segment>[] = [
  {
    name: "Title",
    class: "main",
    cell: (segment) =>
      opener(nameOf(segment), segment.track?.artist ?? null, () => openSegment(segment.id ?? "")),
  },
  { name: "Kind", class: "spare", cell: (segment) => sortLabel(sortOf(segment)) },
  { name: "Length", class: "number", cell: (segment) => clockText(secondsOf(segment)) },
];
