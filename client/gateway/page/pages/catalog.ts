import { get, getBatch, type Batch } from "../api";
import { button, field, fill, h, select, userText } from "../dom";
import { clockText, countText, spanText } from "../format";
import {
  heading,
  latestOnly,
  onTyping,
  pageInUrl,
  parameter,
  setParameters,
  type View,
} from "../page";
import { catchUpNote, lookBackButton } from "../parts/catch_up";
import { dropZone } from "../parts/drop_zone";
import { IngestQueue } from "../parts/ingest_queue";
import { newFields } from "../parts/own_fields";
import { empty, messageOf, toast } from "../parts/states";
import { opener, showPages, sortLabel, type Column } from "../parts/table";
import { openTrack } from "../parts/track_dialog";
import { lackingOf, titleOf, TYPE_OPTIONS } from "../segments";
import type { Catalog, Track } from "../types";

const queue = new IngestQueue();
const LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ".split("");
const TRACKS_WITHOUT_LETTERS = 200;

function columns(own: string, open: (track: Track) => void): Column<Track>[] {
  return [
    {
      name: "Title",
      class: "main",
      cell: (track) => opener(titleOf(track), track.artist, () => open(track)),
    },
    { name: "Album", class: "name spare", cell: ({ album }) => album && userText(album) },
    { name: "ISRC", class: "name spare", cell: ({ isrc }) => isrc && userText(isrc) },
    {
      name: "Type",
      cell: (track) =>
        h(
          "span",
          {},
          sortLabel(track.type),
          lackingOf(track) && h("span", { class: "muted" }, ` · no ${lackingOf(track)}`),
          track.account !== own &&
            track.account &&
            h("span", { class: "muted" }, " · ", userText(track.account)),
        ),
    },
    { name: "Length", class: "number", cell: (track) => clockText(track.duration_seconds) },
  ];
}

function ingestZone(signal: AbortSignal): HTMLElement {
  const type = select(TYPE_OPTIONS, "music");
  const own = newFields(signal);
  const onFiles = (files: File[]): void => {
    try {
      const fields = Object.entries(own.values()).map(([name, value]): [string, string] => [
        `fields.${name}`,
        value,
      ]);
      queue.add(files, { type: type.value, ...Object.fromEntries(fields) });
    } catch (error) {
      toast(messageOf(error));
    }
  };
  const zone = dropZone(
    { many: true, signal, onFiles },
    h(
      "p",
      { class: "two-lines" },
      h("strong", {}, "Drop files or folders here to add them"),
      h("span", { class: "muted" }, "Audio of any common format, or .bpf fingerprints"),
    ),
    field("Add as", type, "inline"),
    own.add,
  );
  zone.append(own.element);
  return zone;
}

export function catalogPage({ root, visitor, signal }: View): void {
  const mayEdit = visitor.may_ingest;
  const size = h("span", {}, "The recordings that can be identified");
  const search = h("input", {
    type: "search",
    placeholder: "Title, artist, album, ISRC or ID",
    value: parameter("search"),
  });
  const type = select([["", "All types"], ...TYPE_OPTIONS], parameter("type"));
  const list = h("div", { class: "card listing" });
  const jumps = ["", ...LETTERS].map((start) =>
    button(
      start || "All",
      () => {
        setParameters({ start, page: "" }, { step: true });
        show();
      },
      { value: start },
    ),
  );
  const letters = h(
    "div",
    { class: "tabs letters", role: "group", "aria-label": "Start at the letter", hidden: true },
    ...jumps,
  );
  const nextSignal = latestOnly(signal);

  function show(): void {
    const listSignal = nextSignal();
    const filter = { search: search.value.trim(), type: type.value, start: parameter("start") };
    const rows = (next: string): Promise<Batch<Track>> =>
      getBatch("tracks", { ...filter, by_title: "true" }, next, listSignal);
    for (const jump of jumps) jump.ariaPressed = String(jump.value === filter.start);
    showPages(list, listSignal, {
      columns: columns(visitor.account, (track) => {
        openTrack(track, { mayEdit, onChange: show });
      }),
      rows,
      whenEmpty: () =>
        filter.search || filter.type || filter.start
          ? empty(
              "No track fits",
              filter.start
                ? `No title comes at or after “${filter.start}”.`
                : "Try fewer letters, or another type.",
            )
          : empty(
              "The catalog is empty",
              mayEdit
                ? "Drop recordings on this page, or add a folder on the command line:"
                : "An admin can add recordings:",
              h("code", {}, "barkprint ingest ~/Music"),
            ),
      note: filter.start && `From “${filter.start}” on: `,
      ...pageInUrl(),
    });
    // The list says so if the server fails.
    get<Catalog>("/v1/catalog", {}, listSignal).then(
      ({ tracks, seconds }) => {
        letters.hidden = tracks <= TRACKS_WITHOUT_LETTERS && !filter.start;
        size.textContent =
          countText(tracks, "track") + (tracks > 0 ? `, ${spanText(seconds)} in all` : "");
      },
      () => undefined,
    );
  }

  function filterChanged(): void {
    setParameters({ search: search.value, type: type.value, start: "", page: "" });
    show();
  }

  onTyping(search, signal, filterChanged);
  type.addEventListener("change", filterChanged);
  queue.onDone = (): void => {
    if (!signal.aborted) show();
  };
  fill(
    root,
    heading(
      "Catalog",
      size,
      visitor.may_edit && lookBackButton(),
      !mayEdit &&
        h("span", { class: "badge", title: "Changes need an admin’s token" }, "Read only"),
    ),
    mayEdit && ingestZone(signal),
    mayEdit && queue.element,
    catchUpNote(signal),
    h(
      "div",
      { class: "filters", role: "search" },
      field("Search", search, "grow"),
      field("Type", type),
    ),
    letters,
    list,
  );
  show();
}
