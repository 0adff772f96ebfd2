import { button, h, userText } from "../dom";

export interface Dialog {
  title: HTMLElement;
  body: HTMLElement;
  /** Aborted when it closes. */
  signal: AbortSignal;
  close: () => void;
}

let dialogs = 0;

/** Opens a modal dialog. The browser keeps the focus in it, and gives it back afterwards. */
export function openDialog(name: string, size: "small" | "medium" | "large"): Dialog {
  const life = new AbortController();
  const title = userText(name);
  const body = h("div", { class: "dialog-body" });
  const id = `dialog-${++dialogs}`;
  const close = (): void => element.close();
  const element = h(
    "dialog",
    { class: size, "aria-labelledby": id },
    h(
      "header",
      {},
      h("h2", { id }, title),
      button("×", close, { class: "quiet close", "aria-label": "Close" }),
    ),
    body,
  );
  element.addEventListener("close", () => {
    life.abort();
    element.remove();
  });
  // A click beside it closes it, unless that would lose what was typed.
  element.addEventListener("mousedown", (event) => {
    if (event.target === element && !element.querySelector("input")) close();
  });
  document.body.append(element);
  element.showModal();
  return { title, body, signal: life.signal, close };
}

export function closeDialogs(): void {
  for (const dialog of document.querySelectorAll("dialog")) dialog.close();
}
