// Light or dark: as the system has it, unless the person has chosen the other.

import { byId } from "./dom";

const KEY = "wtgc.theme";

export function offerThemes() {
  const toggle = byId("theme", HTMLButtonElement);
  const system = matchMedia("(prefers-color-scheme: dark)");
  const usual = () => (system.matches ? "dark" : "light");
  let chosen: string | null = null;
  const other = () => ((chosen ?? usual()) === "dark" ? "light" : "dark");
  const apply = () => {
    document.documentElement.dataset.theme = chosen ?? usual();
    toggle.textContent = other() === "dark" ? "Dark" : "Light";
    toggle.ariaLabel = `Switch to the ${other()} theme`;
  };
  const withStorage = (use: (storage: Storage) => void) => {
    try {
      use(localStorage);
    } catch {
      // Where storage is forbidden, the choice lasts as long as the page.
    }
    apply();
  };
  withStorage((storage) => (chosen = storage.getItem(KEY)));
  system.onchange = apply;
  toggle.onclick = () => {
    chosen = other() === usual() ? null : other();
    withStorage((storage) => (chosen ? storage.setItem(KEY, chosen) : storage.removeItem(KEY)));
  };
}
