import { upload, urlOf } from "../api";
import { button, facts, fill, h, userText, type Child } from "../dom";
import { clockText, confidenceText, sentence, speedText } from "../format";
import { heading, latestOnly, parameter, type View } from "../page";
import { dropZone } from "../parts/drop_zone";
import { evidenceFigure, saveEvidenceButton } from "../parts/evidence";
import { listen, RECORDING_SECONDS } from "../parts/microphone";
import { showScan } from "../parts/scan";
import { loading, messageOf, notice } from "../parts/states";
import { sortLabel } from "../parts/table";
import { titleOf } from "../segments";
import type { Evidence, Match } from "../types";

const SHORTEST_RECORDING_SECONDS = 3;

interface Answer {
  matches: Match[];
  /** Of the first matches, or of the closest candidate. */
  evidence: Evidence[];
  warning: string | null;
}

function answerCard(
  head: Child[],
  evidence: Evidence | undefined,
  name: string,
  action: Child,
): HTMLElement {
  return h(
    "article",
    { class: "card answer" },
    h(
      "div",
      { class: "answer-head" },
      ...head,
      h("div", { class: "actions" }, action, evidence ? saveEvidenceButton(evidence, name) : null),
    ),
    evidence ? evidenceFigure(evidence) : null,
  );
}

function matchCard(match: Match, evidence: Evidence | undefined): HTMLElement {
  const { track, offset_seconds: offset } = match;
  return answerCard(
    [
      h(
        "div",
        { class: "two-lines" },
        h("h2", {}, userText(titleOf(track))),
        track.artist && h("span", { class: "muted" }, userText(track.artist)),
      ),
      facts([
        offset > -0.5
          ? ["The clip starts at", clockText(offset)]
          : ["It starts in the clip at", clockText(-offset / match.rate)],
        ["Speed", speedText(match.rate)],
        ["Confidence", confidenceText(match.confidence)],
        ["Type", sortLabel(track.type)],
        ["Album", track.album && userText(track.album)],
        ["ISRC", track.isrc],
      ]),
    ],
    evidence,
    titleOf(track),
    h("a", { class: "button", href: urlOf("/plays", { track: track.id }) }, "Show its plays"),
  );
}

function noMatchCard(evidence: Evidence | undefined, tryHarder: (() => void) | null): HTMLElement {
  return answerCard(
    [
      h("h2", {}, "No match"),
      h(
        "p",
        { class: "muted" },
        "It is not in the catalog, or too little of it can be heard. A longer or clearer clip may help.",
        tryHarder &&
          " Searching harder also tries other speeds and pitches, and looks under loud voices.",
      ),
    ],
    evidence,
    "no-match",
    tryHarder && button("Search harder", tryHarder),
  );
}

export function identifyPage({ root, signal }: View): void {
  const result = h("div", { class: "stack", "aria-live": "polite" });
  const nextSignal = latestOnly(signal);

  function attempt(work: (current: AbortSignal) => Promise<void>): void {
    const current = nextSignal();
    work(current).catch((error: unknown) => {
      if (!current.aborted) fill(result, notice("bad", messageOf(error)));
    });
  }

  function showAnswer(
    { matches, evidence, warning }: Answer,
    tryHarder: (() => void) | null,
  ): void {
    fill(
      result,
      warning && notice("warn", sentence(warning)),
      ...matches.map((match, i) => matchCard(match, evidence[i])),
      matches.length === 0 && noMatchCard(evidence[0], tryHarder),
    );
  }

  /** Returns what takes the share that has been sent. */
  function showSending(name: string): (share: number) => void {
    const progress = h("progress", { value: 0, "aria-label": "Sent" });
    fill(
      result,
      h("div", { class: "card state" }, h("p", {}, "Sending ", userText(name)), progress),
    );
    return (share) => {
      if (share < 1) progress.value = share;
      else fill(result, h("div", { class: "card" }, loading("Searching…")));
    };
  }

  function identify(file: Blob, name: string, harder = false): void {
    attempt(async (current) => {
      const answer = await upload<Answer>(
        "/v1/identify",
        { name, evidence: "true", ...(harder && { effort: "thorough", wide: "true" }) },
        { file, signal: current, onProgress: showSending(name) },
      );
      showAnswer(answer, harder ? null : () => identify(file, name, true));
    });
  }

  function record(): void {
    attempt(async (current) => {
      const stop = new AbortController();

      const text = h("p", {}, "Waiting for the microphone…");
      const progress = h("progress", {
        max: RECORDING_SECONDS,
        value: 0,
        "aria-label": "Recorded",
      });
      const stopButton = button("Stop and identify", () => stop.abort(), { disabled: true });
      fill(result, h("div", { class: "card state" }, text, progress, stopButton));
      const [answer, recording] = await listen<Answer>(current, stop.signal, (seconds) => {
        if (progress.value === 0)
          text.textContent = "Listening. Hold the microphone near the sound.";
        progress.value = seconds;
        stopButton.disabled = seconds < SHORTEST_RECORDING_SECONDS;
      });
      const harder = (): void => identify(recording, "Microphone", true);
      showAnswer({ ...answer, evidence: [] }, harder);
      // The pictures follow. They come from a search of their own, which decides nothing.
      const drawn = await upload<Answer>(
        "/v1/identify",
        { name: "Microphone", evidence: "true" },
        { file: recording, signal: current, onProgress: () => undefined },
      ).catch(() => null);
      const ids = ({ matches }: Answer): string => matches.map(({ track }) => track.id).join();
      if (drawn && ids(drawn) === ids(answer))
        showAnswer({ ...answer, evidence: drawn.evidence }, harder);
    });
  }

  const scans = parameter("view") === "scan";
  const wide = h("input", { type: "checkbox" });
  const onFiles = ([file]: File[]): void => {
    if (!file) return;
    if (scans)
      attempt((current) => showScan(result, file, wide.checked, current, showSending(file.name)));
    else identify(file, file.name);
  };
  fill(
    root,
    scans
      ? heading(
          "Identify",
          "What is in this mix, show or video, and when?",
          h("a", { class: "button", href: "/identify" }, "Identify a clip"),
        )
      : heading(
          "Identify",
          "Which recording is this?",
          h("a", { class: "button", href: "/identify?view=scan" }, "Scan a whole file"),
        ),
    dropZone(
      { many: false, signal, onFiles },
      h(
        "p",
        { class: "two-lines" },
        h("strong", {}, scans ? "Drop a file of any length here" : "Drop a clip here"),
        h(
          "span",
          { class: "muted" },
          scans
            ? "Nothing is logged, and the file is not kept."
            : "Ten seconds are plenty. The clip is not kept.",
        ),
      ),
      scans
        ? h("label", { class: "check" }, wide, "Also sped-up and slowed edits")
        : button("Record from the microphone", record),
    ),
    result,
  );
}
