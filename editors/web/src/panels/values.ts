// The value from every configuration: a plot and the formulas of each state.

import { button, counted, element, fill, image } from "../dom";
import type { Model } from "../protocol";
import { type Context, Panel } from "./panel";

const AT_ONCE = 12;

export class ValuesPanel extends Panel {
  private readonly filter = element("input", {
    type: "search",
    placeholder: "Filter states",
    ariaLabel: "Filter states",
  });
  private states: string[] = [];
  private coverage = "";

  constructor(context: Context) {
    super("Values", "Compute", context);
    this.tools.append(this.filter);
    this.filter.oninput = () => this.refresh(AT_ONCE);
  }

  override clear() {
    super.clear();
    this.states = [];
  }

  protected async compute(model: Model): Promise<string> {
    const { states, coverage } = await this.engine.ask("values", { model }, this.report);
    this.states = states;
    this.coverage = coverage === "reachable" ? ", at the valuations that plays reach" : "";
    return this.show(model, AT_ONCE);
  }

  private refresh(count: number) {
    const { model } = this;
    if (model && this.states.length > 0) void this.run(() => this.show(model, count));
  }

  /** The first states in whose names all the words of the filter occur. */
  private async show(model: Model, count: number): Promise<string> {
    const words = this.filter.value.toLowerCase().split(/\s+/);
    const matches = this.states.flatMap((name, index) =>
      words.every((word) => name.toLowerCase().includes(word)) ? [index] : [],
    );
    const states = matches.slice(0, count);
    const plots = await this.engine.ask("plots", { model, states }, this.report);
    const cards = plots.map(({ svg, formulas }, index) => {
      const plot = svg && image(svg, `The value in ${this.states[states[index] ?? 0] ?? ""}`);
      return element("figure", {}, plot, element("figcaption", {}, element("pre", {}, formulas)));
    });
    const more = matches.length > count && button("Show more", () => this.refresh(count + AT_ONCE));
    fill(this.body, element("div", { className: "cards" }, ...cards), more);
    const share = states.length < this.states.length ? `${states.length} of ` : "";
    return `${share}${counted(this.states.length, "state")}${this.coverage}`;
  }
}
