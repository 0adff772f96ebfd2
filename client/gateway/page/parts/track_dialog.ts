// One track's details: to read, or for an admin to edit and delete.

import { pathOf, send, urlOf } from "../api";
import { button, facts, field, fill, h, select, userText, type Child } from "../dom";
import { clockText, momentText } from "../format";
import { lackingOf, SORT_NAMES, titleOf, TYPE_OPTIONS } from "../segments";
import type { Track } from "../types";
import { openDialog } from "./dialog";
import { newFields } from "./own_fields";
import { form, notice, toast } from "./states";

const DETAILS = [
  ["title", "Title"],
  ["artist", "Artist"],
  ["album", "Album"],
  ["composer", "Composer"],
  ["label", "Label"],
  ["isrc", "ISRC"],
] as const;

interface Detail {
  name: string;
  label: string;
  value: string;
}

function detailsOf(track: Track): Detail[] {
  return [
    ...DETAILS.map(([name, label]) => ({ name, label, value: track[name] ?? "" })),
    ...Object.entries(track.fields).map(([name, value]) => ({ name, label: name, value })),
  ];
}

function confirmDeletion(track: Track, onDeleted: () => void): void {
  const { body, close } = openDialog("Delete this track?", "small");
  const cancel = button("Cancel", close);
  const remove = async (): Promise<void> => {
    await send("DELETE", pathOf("tracks", track.id), { account: track.account ?? "" });
    close();
    onDeleted();
    toast(`Deleted “${titleOf(track)}”.`);
  };
  fill(
    body,
    form(
      remove,
      [
        h(
          "p",
          {},
          h("strong", {}, userText(titleOf(track))),
          " will no longer be identified. Its plays stay in the log. To get it back, you need its file.",
        ),
      ],
      [cancel, h("button", { class: "danger solid" }, "Delete")],
    ),
  );
  cancel.focus();
}

export function openTrack(track: Track, options: { mayEdit: boolean; onChange: () => void }): void {
  const { body, close, signal } = openDialog(titleOf(track), "medium");
  const changed = (): void => {
    close();
    options.onChange();
  };
  const fixed: [string, Child][] = [
    ["Length", clockText(track.duration_seconds)],
    ["Added", track.create_time && momentText(track.create_time)],
    ["Source", track.source && userText(track.source)],
    ["ID", userText(track.id)],
    ["Account", track.account && userText(track.account)],
  ];
  const warning = track.searchable
    ? lackingOf(track) &&
      notice("warn", `This has no ${lackingOf(track)}, so noise hides it. Add its audio again.`)
    : notice("warn", "This holds only silence, steady tones or hiss, so it will never match.");
  const plays = h(
    "a",
    { class: "button", href: urlOf("/plays", { track: track.id }) },
    "Show its plays",
  );
  if (!options.mayEdit) {
    const details = detailsOf(track).map(({ label, value }): [string, Child] => [
      label,
      value && userText(value),
    ]);
    fill(
      body,
      warning,
      facts([...details, ["Type", SORT_NAMES[track.type]], ...fixed]),
      h("div", { class: "actions" }, plays),
    );
    return;
  }

  const controls = [
    ...detailsOf(track).map(({ name, label, value }) => ({
      name,
      label,
      control: h("input", { value, dir: "auto", autocomplete: "off" }),
    })),
    { name: "type", label: "Type", control: select(TYPE_OPTIONS, track.type) },
  ].map((detail) => ({ ...detail, before: detail.control.value }));
  const added = newFields(signal);
  // Only what was changed is sent, so that another person's edit of the rest stays.
  const save = async (): Promise<void> => {
    const edits = controls.filter(({ control, before }) => control.value !== before);
    if (edits.length + Object.keys(added.values()).length > 0) {
      const values = (own: boolean): object =>
        Object.fromEntries(
          edits
            .filter(({ name }) => Object.keys(track.fields).includes(name) === own)
            .map(({ name, control }) => [name, control.value.trim()]),
        );
      await send(
        "PATCH",
        pathOf("tracks", track.id),
        { account: track.account ?? "" },
        { ...values(false), fields: { ...values(true), ...added.values() } },
      );
      toast("Saved.");
    }
    changed();
  };
  fill(
    body,
    warning,
    form(
      save,
      [
        h(
          "div",
          { class: "fields" },
          ...controls.map(({ label, control }) => field(label, control)),
        ),
        added.element,
        h("p", {}, added.add),
        facts(fixed),
      ],
      [
        button("Delete", () => confirmDeletion(track, changed), { class: "danger apart" }),
        plays,
        h("button", { class: "primary" }, "Save"),
      ],
    ),
  );
}
