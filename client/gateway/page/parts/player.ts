// Plays what the airchecks hold of a segment, or of a repeat's airing.

import { get } from "../api";
import { fill, h } from "../dom";
import { spanText } from "../format";
import { messageOf } from "./states";

interface Kept {
  has_folder: boolean;
  has_files: boolean;
  seconds: number;
}

const NOT_KEPT = "No aircheck of this time is kept: it was not recorded, or has expired.";
const NO_FOLDER = "To listen here, start both the monitor and the console with --record.";

function controls(path: string, signal: AbortSignal): HTMLElement {
  const source = `${path}/audio`;
  const download = `aircheck-${path.split("/").at(-1) ?? ""}.wav`;
  const audio = h("audio", { src: source, controls: true, "aria-label": "Aircheck" });
  signal.addEventListener("abort", () => {
    audio.removeAttribute("src");
    audio.load();
  });
  // A browser refuses to start it where the dialog was not opened by a click.
  audio.play().catch(() => undefined);
  return h(
    "div",
    { class: "player" },
    audio,
    h("a", { class: "button", href: source, download }, "Save the audio"),
  );
}

/** `path` is the API's, of the segment or the airing. */
export function player(path: string, seconds: number, signal: AbortSignal): HTMLElement {
  const element = h("div", { class: "aircheck" });
  const note = (text: string): HTMLElement => h("p", { class: "muted" }, text);
  async function show(): Promise<void> {
    const kept = await get<Kept>(`${path}/aircheck`, {}, signal);
    if (!kept.has_files) {
      fill(element, note(kept.has_folder ? NOT_KEPT : NO_FOLDER));
      return;
    }
    fill(element, controls(path, signal));
    const recorded = await get<Kept>(`${path}/aircheck`, { measure: "true" }, signal);
    const missing = seconds - recorded.seconds;
    if (recorded.seconds === 0) fill(element, note(NOT_KEPT));
    else if (missing > 1)
      element.append(note(`${spanText(missing)} of this were not recorded, and are silent here.`));
  }
  show().catch((error: unknown) => fill(element, note(messageOf(error))));
  return element;
}
