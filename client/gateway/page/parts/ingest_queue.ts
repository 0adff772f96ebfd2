// Files on their way into the catalog. It carries on while other pages are shown.

import { ApiError, upload, type Parameters } from "../api";
import { button, fill, h, userText, type Child } from "../dom";
import { countText, sentence } from "../format";
import { titleOf } from "../segments";
import type { Track } from "../types";
import { messageOf } from "./states";

const AT_ONCE = 2;
const OUTCOMES = {
  added: "Added",
  replaced: "Replaced",
  duplicate: "Already there",
  skipped: "Skipped",
  failed: "Failed",
  stopped: "Stopped",
};
type Outcome = keyof typeof OUTCOMES;

interface Ingested {
  status: Outcome;
  track: Track;
  warning: string | null;
}

interface Job {
  file: File;
  details: Parameters;
  state: HTMLElement;
  note: HTMLElement;
  stop: AbortController;
}

/** A cover, a booklet or a playlist in a folder that was dropped. */
function isBesideTheAudio({ name }: File): boolean {
  const extensions = /\.(jpe?g|png|gif|bmp|webp|tiff?|pdf|txt|nfo|log|cue|lrc|m3u8?|pls|db|ini)$/i;
  return name.includes("/") && extensions.test(name);
}

export class IngestQueue {
  /** Called whenever the last file is done. */
  onDone: () => void = () => undefined;
  private readonly list = h("ul", { class: "jobs", tabindex: 0, "aria-label": "Files" });
  private readonly summary = h("span", { role: "status" });
  private readonly progress = h("progress", { "aria-label": "All files" });
  private readonly action = button("", () => this.stopOrClear());
  readonly element = h(
    "section",
    { class: "card queue", hidden: true },
    h("header", {}, this.summary, this.action),
    this.progress,
    this.list,
  );
  private waiting: Job[] = [];
  private readonly running = new Set<Job>();
  private readonly counts = new Map<Outcome, number>();

  constructor() {
    addEventListener("beforeunload", (event) => {
      if (this.running.size > 0) event.preventDefault();
    });
  }

  add(files: File[], details: Parameters): void {
    for (const file of files) {
      const job = {
        file,
        details,
        state: h("span", { class: "muted" }, "Waiting"),
        note: h("span", { class: "muted" }),
        stop: new AbortController(),
      };
      if (isBesideTheAudio(file)) this.finish(job, "skipped", "It is not audio.");
      else this.waiting.push(job);
      this.list.append(
        h("li", {}, h("div", { class: "two-lines" }, userText(file.name), job.note), job.state),
      );
    }
    this.advance();
  }

  private advance(): void {
    for (const job of this.waiting.splice(0, AT_ONCE - this.running.size)) void this.run(job);
    const total = this.list.childElementCount;
    const done = total - this.waiting.length - this.running.size;
    const outcomes = [...this.counts].map(
      ([outcome, count]) => `${countText(count)} ${OUTCOMES[outcome].toLowerCase()}`,
    );
    fill(
      this.summary,
      h("strong", {}, `${countText(done)} of ${countText(total, "file")} done`),
      done > 0 && `: ${outcomes.join(", ")}`,
    );
    Object.assign(this.progress, { max: Math.max(total, 1), value: done, hidden: done === total });
    this.action.textContent = done < total ? "Stop" : "Clear";
    this.element.hidden = total === 0;
  }

  private async run(job: Job): Promise<void> {
    this.running.add(job);
    const {
      file,
      details,
      stop: { signal },
    } = job;
    const progress = h("progress", { value: 0, "aria-label": file.name });
    fill(job.state, progress);
    const onProgress = (share: number): void => {
      if (share < 1) progress.value = share;
      else fill(job.state, h("span", { class: "spinner" }), "Fingerprinting");
    };
    try {
      const { status, track, warning } = await upload<Ingested>(
        "/v1/tracks",
        { source: file.name, ...details },
        { file, signal, onProgress },
      );
      this.finish(job, status, warning ? sentence(warning) : userText(titleOf(track)));
    } catch (error) {
      if (signal.aborted) this.finish(job, "stopped", "It may have been added just before.");
      else this.finish(job, "failed", messageOf(error));
      // The others would be refused too.
      if (error instanceof ApiError && [401, 403].includes(error.status)) this.dropWaiting();
    }
    this.running.delete(job);
    this.advance();
    if (this.running.size === 0) this.onDone();
  }

  private finish(job: Job, outcome: Outcome, note: Child): void {
    const tone = outcome === "added" ? "good" : "";
    fill(
      job.state,
      h("span", { class: `badge ${outcome === "failed" ? "bad" : tone}` }, OUTCOMES[outcome]),
    );
    fill(job.note, note);
    this.counts.set(outcome, (this.counts.get(outcome) ?? 0) + 1);
  }

  private dropWaiting(): void {
    for (const job of this.waiting) this.finish(job, "stopped", null);
    this.waiting = [];
  }

  private stopOrClear(): void {
    if (this.running.size === 0) {
      fill(this.list);
      this.counts.clear();
    }
    this.dropWaiting();
    for (const job of this.running) job.stop.abort();
    this.advance();
  }
}
