// Takes files that are dropped anywhere on the page, or chosen.

import { button, h, type Child } from "../dom";
import { messageOf, toast } from "./states";

export interface DropOptions {
  /** Several files, and folders. */
  many: boolean;
  signal: AbortSignal;
  /** A file below a folder has its path for a name. */
  onFiles: (files: File[]) => void;
}

async function filesBelow(entry: FileSystemEntry): Promise<File[]> {
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) => {
      (entry as FileSystemFileEntry).file(resolve, reject);
    });
    return [new File([file], entry.fullPath.slice(1))];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const files: File[] = [];
  for (;;) {
    const entries = await new Promise<FileSystemEntry[]>((resolve, reject) =>
      reader.readEntries(resolve, reject),
    );
    if (entries.length === 0) return files;
    for (const child of entries.filter(({ name }) => !name.startsWith(".")))
      files.push(...(await filesBelow(child)));
  }
}

async function droppedFiles(transfer: DataTransfer): Promise<File[]> {
  const found = [...transfer.items].map(async (item) => {
    const entry = item.webkitGetAsEntry();
    const file = item.getAsFile();
    if (entry?.isDirectory) return filesBelow(entry);
    return file ? [file] : [];
  });
  return (await Promise.all(found)).flat();
}

export function dropZone(
  { many, signal, onFiles }: DropOptions,
  text: Child,
  ...controls: Child[]
): HTMLElement {
  const input = h("input", { type: "file", multiple: many, hidden: true });
  input.addEventListener("change", () => {
    if (input.files?.length) onFiles([...input.files]);
    input.value = "";
  });
  const choose = button(many ? "Choose files" : "Choose a file", () => input.click(), {
    class: "primary",
  });
  const zone = h(
    "section",
    { class: "drop-zone" },
    text,
    h("div", { class: "actions" }, ...controls, choose),
    input,
  );
  addEventListener(
    "dragover",
    (event) => zone.classList.toggle("over", event.dataTransfer?.types.includes("Files")),
    { signal },
  );
  addEventListener("dragleave", () => zone.classList.remove("over"), { signal });
  addEventListener(
    "drop",
    ({ dataTransfer }) => {
      zone.classList.remove("over");
      if (!dataTransfer?.types.includes("Files")) return;
      droppedFiles(dataTransfer).then(
        (files) => {
          if (files.length === 0) toast("There is no file in that folder.");
          else if (!many && files.length > 1) toast("Drop one file at a time here.");
          else onFiles(files);
        },
        (error: unknown) => toast(messageOf(error)),
      );
    },
    { signal },
  );
  return zone;
}
