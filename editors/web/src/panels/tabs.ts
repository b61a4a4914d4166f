// Shows one panel at a time.

import { button, byId, neighbour } from "../dom";
import type { Panel } from "./panel";

export class Tabs {
  private readonly tabs: HTMLButtonElement[];

  constructor(readonly panels: Panel[]) {
    this.tabs = panels.map((panel, index) => {
      const tab = Object.assign(
        button(panel.title, () => this.choose(panel)),
        { id: `tab-${index}`, role: "tab" },
      );
      panel.element.id = `panel-${index}`;
      panel.element.setAttribute("aria-labelledby", tab.id);
      tab.setAttribute("aria-controls", panel.element.id);
      // Opening a panel starts its work, so the arrow keys only move the focus.
      tab.onkeydown = (event) => {
        const next = this.tabs[neighbour(event.key, index, panels.length) ?? -1];
        if (next) event.preventDefault();
        next?.focus();
      };
      return tab;
    });
    byId("tabs", HTMLElement).append(...this.tabs);
    byId("panels", HTMLElement).append(...panels.map((panel) => panel.element));
  }

  choose(chosen: Panel) {
    this.panels.forEach((panel, index) => {
      panel.element.hidden = panel !== chosen;
      Object.assign(this.tabs[index] ?? {}, {
        ariaSelected: String(panel === chosen),
        tabIndex: panel === chosen ? 0 : -1,
      });
    });
    chosen.open();
  }
}
