// The fields beside the text: the options, and the query of a UPPAAL model.

import { byId, fill } from "./dom";
import { MEGABYTES } from "./model";
import type { Check, Model } from "./protocol";

const TYPED = ["definitions", "start", "precision", "threshold", "minimize"] as const;
const OWN = "own";

export class Options {
  private readonly form = byId("options", HTMLFormElement);
  private readonly toggle = byId("show-options", HTMLButtonElement);
  private readonly memory = byId("memory", HTMLSelectElement);
  private readonly query = byId("query", HTMLSelectElement);
  private readonly ownQuery = byId("own-query", HTMLInputElement);

  constructor(change: (fields: Partial<Model>) => void) {
    fill(this.memory, ...MEGABYTES.map((size) => new Option(`${size} MB`, String(size))));
    this.toggle.onclick = () => this.expand(this.form.hidden);
    this.form.onsubmit = (event) => event.preventDefault();
    this.form.oninput = () => {
      const typed = Object.fromEntries(TYPED.map((name) => [name, this.field(name).value]));
      change({ ...typed, megabytes: Number(this.memory.value) });
      this.count();
    };
    this.query.onchange = this.ownQuery.oninput = () => {
      this.ownQuery.hidden = this.query.value !== OWN;
      change({ query: this.ownQuery.hidden ? this.query.value : this.ownQuery.value });
    };
  }

  /** Options that come with a model change its answer, so they are shown. */
  load(model: Model) {
    for (const name of TYPED) this.field(name).value = model[name];
    this.memory.value = String(model.megabytes);
    this.ownQuery.hidden = /^\d*$/.test(model.query);
    this.ownQuery.value = this.ownQuery.hidden ? "" : model.query;
    fill(this.query, new Option("…", this.ownQuery.hidden ? model.query : OWN));
    this.expand(this.count() > 0);
    byId("question", HTMLElement).hidden = true;
  }

  listQueries({ queries, asked }: Check, model: Model) {
    byId("question", HTMLElement).hidden = byId("minimize", HTMLElement).hidden = queries === null;
    if (queries === null) return;
    const entries = queries.map((text, index) => new Option(`${index + 1}. ${text}`, String(index + 1)));
    const usual = asked === null ? "" : String(queries.indexOf(asked) + 1);
    const chosen = this.ownQuery.hidden ? model.query || usual : OWN;
    fill(this.query, ...entries, new Option("Write a query…", OWN));
    this.query.value = queries.length > 0 ? chosen : OWN;
    this.ownQuery.hidden = this.query.value !== OWN;
  }

  private field(name: string): HTMLInputElement {
    return this.form.elements.namedItem(name) as HTMLInputElement;
  }

  private count(): number {
    const count = TYPED.filter((name) => this.field(name).value.trim()).length;
    this.toggle.textContent = count > 0 ? `Options (${count})` : "Options";
    return count;
  }

  private expand(isOpen: boolean) {
    this.form.hidden = !isOpen;
    this.toggle.ariaExpanded = String(isOpen);
  }
}
