// Every use of the catalog in one file.

import { upload, urlOf } from "../api";
import { fill, h, percentWidth, userText } from "../dom";
import { clockText, countText, percentText, sentence, speedText } from "../format";
import { titleOf } from "../segments";
import type { Track } from "../types";
import { empty, loading, notice } from "./states";
import { opener, table, type Column } from "./table";

interface Use {
  track: Track;
  start_seconds: number;
  end_seconds: number;
  offset_seconds: number;
  rate: number;
  coverage: number;
  background: boolean;
}

interface Scan {
  uses: Use[];
  duration_seconds: number;
  warning: string | null;
}

const COLUMNS: Column<Use>[] = [
  { name: "From", class: "number", cell: (use) => clockText(use.start_seconds) },
  { name: "To", class: "number", cell: (use) => clockText(use.end_seconds) },
  {
    name: "Title",
    class: "main",
    cell: ({ track, background }) =>
      opener(
        titleOf(track),
        [track.artist, background && "in the background"].filter(Boolean).join(" · "),
        urlOf("/catalog", { search: track.id }),
      ),
  },
  { name: "From its", class: "number spare", cell: (use) => clockText(use.offset_seconds) },
  { name: "Speed", class: "spare", cell: ({ rate }) => speedText(rate) },
  { name: "Used", class: "number", cell: ({ coverage }) => percentText(coverage) },
];

/** The whole file in one row. Short uses lie on top. */
function strip({ uses, duration_seconds: whole }: Scan): HTMLElement {
  const length = (use: Use): number => use.end_seconds - use.start_seconds;
  const blocks = [...uses]
    .sort((a, b) => length(b) - length(a))
    .map((use) => {
      const title = `${titleOf(use.track)}, ${clockText(use.start_seconds)} to ${clockText(use.end_seconds)}`;
      const block = percentWidth(h("i", { class: use.track.type, title }), length(use) / whole);
      block.style.left = `${((100 * use.start_seconds) / whole).toFixed(3)}%`;
      return block;
    });
  return h(
    "div",
    {},
    h(
      "div",
      { class: "band file", role: "img", "aria-label": "Where in the file the uses lie" },
      ...blocks,
    ),
    h("div", { class: "file-ends muted" }, h("span", {}, "0:00"), h("span", {}, clockText(whole))),
  );
}

export async function showScan(
  region: HTMLElement,
  file: File,
  wide: boolean,
  signal: AbortSignal,
  onProgress: (share: number) => void,
): Promise<void> {
  const onLine = (line: unknown): void => {
    const { scanned_seconds: seconds } = line as { scanned_seconds?: number };
    if (seconds)
      fill(region, h("div", { class: "card" }, loading(`Searched ${clockText(seconds)}…`)));
  };
  const scan = await upload<Scan>(
    "/v1/scan",
    { name: file.name, progress: "true", wide: String(wide) },
    { file, signal, onProgress, onLine },
  );
  fill(
    region,
    scan.warning && notice("warn", sentence(scan.warning)),
    h(
      "article",
      { class: "card answer" },
      h("h2", {}, `${countText(scan.uses.length, "use")} in `, userText(file.name)),
      strip(scan),
    ),
    h(
      "div",
      { class: "card listing" },
      scan.uses.length === 0
        ? empty("Nothing of the catalog was found in it")
        : h("div", { class: "table" }, table(COLUMNS, scan.uses)),
    ),
  );
}
