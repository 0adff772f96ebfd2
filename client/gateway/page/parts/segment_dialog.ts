// One segment of the log: its facts, its audio and its evidence.

import { get, pathOf, urlOf, zoned } from "../api";
import { facts, fill, h, userText } from "../dom";
import { clockText, confidenceText, momentText, timeText } from "../format";
import { parameter, setParameters } from "../page";
import { differsText, nameOf, notesOf, secondsOf, sortOf, timelineUrl, titleOf } from "../segments";
import type { Correction, Evidence, Kind, Segment, Visitor } from "../types";
import { correctionButtons, historyList } from "./corrections";
import { openDialog } from "./dialog";
import { evidenceFigure, saveEvidenceButton } from "./evidence";
import { player } from "./player";
import { load } from "./states";
import { opener, sortLabel, type Column } from "./table";

const MEANINGS: Record<Kind, string> = {
  play: "",
  unknown_music: "This sounds like music, and matches no recording in the catalog.",
  speech: "This sounds like speech, and matches no recording in the catalog.",
  noise: "This sounds like noise, and matches no recording in the catalog.",
  unidentified: "This matches no recording in the catalog.",
  silence: "The stream arrived, and held no sound.",
  gap: "The station was not heard in this time, so nothing is known of what it played.",
};

/** The URL names it while it is open, so that it can be passed on. */
export function openSegment(id: string): void {
  const { title, body, signal } = openDialog("Segment", "large");
  setParameters({ segment: id }, { step: true });
  signal.addEventListener("abort", () => {
    // The sign-in form leads back here, and another dialog may have taken this one's place.
    if (parameter("segment") !== id || document.querySelector(".sign-in, dialog[open]")) return;
    if ((history.state as { opened?: boolean } | null)?.opened) history.back();
    else setParameters({ segment: "" });
  });
  load(body, signal, async () => {
    const path = pathOf("plays", id);
    const [segment, { evidence }, { corrections }, visitor] = await Promise.all([
      get<Segment>(path, zoned(), signal),
      get<{ evidence: Evidence | null }>(`${path}/evidence`, zoned(), signal),
      get<{ corrections: Correction[] }>(`${path}/history`, zoned(), signal),
      get<Visitor>("/api/visitor", {}, signal),
    ]);
    const { track, station, start_time: start, time_zone: zone } = segment;
    const others = segment.tracks
      .filter(({ id, account }) => id !== track?.id || account !== track.account)
      .map(
        (other) =>
          titleOf(other) + (other.account && !visitor.account ? ` (${other.account})` : ""),
      );
    title.textContent = nameOf(segment);
    fill(
      body,
      facts([
        ["Station", userText(station)],
        ["On air", `${momentText(start, zone)} – ${timeText(segment.end_time, zone)}`],
        ["Time zone", zone],
        [
          "Length",
          clockText(secondsOf(segment)) + (track ? ` of ${clockText(track.duration_seconds)}` : ""),
        ],
        ["Kind", sortLabel(sortOf(segment))],
        ["Heard", segment.background && "In the background"],
        ["Another version at", differsText(segment)],
        ["Mark", segment.marks.join(", ")],
        ["The stream said", segment.stream_title && userText(segment.stream_title)],
        ["ISRC", track?.isrc ?? null],
        ["Also counts for", others.length > 0 && userText(others.join(", "))],
        ["Confidence", segment.confidence !== null && confidenceText(segment.confidence)],
      ]),
      !track && h("p", {}, MEANINGS[segment.kind]),
      segment.kind !== "gap" && player(path, secondsOf(segment), signal),
      corrections.length > 0 && historyList(corrections, zone),
      evidence && evidenceFigure(evidence),
      h(
        "div",
        { class: "actions" },
        ...(visitor.may_edit ? correctionButtons(segment) : []),
        location.pathname !== "/timeline" &&
          h(
            "a",
            {
              class: "button",
              href: timelineUrl(segment),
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
      opener(
        nameOf(segment),
        [segment.track ? segment.track.artist : segment.stream_title, ...notesOf(segment)]
          .filter(Boolean)
          .join(" · "),
        () => openSegment(segment.id ?? ""),
      ),
  },
  { name: "Kind", class: "spare", cell: (segment) => sortLabel(sortOf(segment)) },
  { name: "Length", class: "number", cell: (segment) => clockText(secondsOf(segment)) },
];
