// Light or dark: as the system has it, until the viewer chooses the other.

import { button } from "./dom";

const KEY = "theme";
const systemIsDark = matchMedia("(prefers-color-scheme: dark)");

/** A browser may deny the storage. */
function withStorage(use: (storage: Storage) => void): void {
  try {
    use(localStorage);
  } catch {
    // The choice then lasts as long as the page.
  }
}

/** Sets the theme, and returns the button that changes it. */
export function themeButton(): HTMLElement {
  let choice: string | null = null;
  withStorage((storage) => {
    choice = storage.getItem(KEY);
  });
  const system = (): string => (systemIsDark.matches ? "dark" : "light");
  const other = (): string => ((choice ?? system()) === "dark" ? "light" : "dark");
  const toggle = button(
    "",
    () => {
      choice = other() === system() ? null : other();
      withStorage((storage) => {
        if (choice) storage.setItem(KEY, choice);
        else storage.removeItem(KEY);
      });
      apply();
    },
    { class: "quiet theme" },
  );
  function apply(): void {
    document.documentElement.dataset.theme = choice ?? system();
    toggle.title = `Use the ${other()} theme`;
    toggle.setAttribute("aria-label", toggle.title);
  }
  systemIsDark.addEventListener("change", apply);
  apply();
  return toggle;
}
