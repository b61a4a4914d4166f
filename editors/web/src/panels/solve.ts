// The value of the start, with its bounds as they close in.

import { element, facts, fill, row, table } from "../dom";
import type { Model, Standing } from "../protocol";
import { type Context, Panel } from "./panel";

const MOST_BOUNDS = 6;
/** A run of more milliseconds may have taken much memory, which only the end of its worker gives back. */
const LONG_RUN = 2000;

export class SolvePanel extends Panel {
  /** The latest first, each with its time. */
  private bounds: [string, string][] = [];

  constructor(context: Context) {
    super("Solve", "Solve", context);
  }

  /** Solving is asked for by the button alone. */
  override open() {
    this.engine.warm();
  }

  override clear() {
    super.clear();
    this.bounds = [];
    const hint = "Solve proves the least weight with which Min can be sure to reach a target, whatever Max does.";
    fill(this.body, element("p", { className: "empty" }, hint, " ", element("kbd", {}, "Ctrl+Enter")));
  }

  protected async compute(model: Model): Promise<string> {
    fill(this.body);
    const began = performance.now();
    const solution = await this.engine.ask("solve", { model }, (standing) => {
      this.report(standing);
      this.show(standing);
    });
    const { standing, answered, problems, statistics } = solution;
    const ending = `${answered ? "Solved in" : "No closer bounds could be proved, after"} ${this.elapsed}`;
    this.show(standing);
    this.body.append(
      ...this.list(problems),
      element("details", {}, element("summary", {}, "Statistics"), facts(statistics)),
    );
    if (performance.now() - began > LONG_RUN) this.engine.stop();
    return ending;
  }

  private show({ value, rounded, facts: all }: Standing) {
    if (value.lower === "-inf" && value.upper === "+inf") return;
    if (this.bounds[0]?.[1] !== rounded)
      this.bounds = [[this.elapsed, rounded], ...this.bounds.slice(0, MOST_BOUNDS - 1)];
    const text = all.find(([name]) => name === "value")?.[1] ?? "";
    const output = element(
      "output",
      { id: "value", className: value.exact ? "" : "bounds", ariaLive: "off" },
      value.exact ? text : rounded,
    );
    Object.assign(output.dataset, { lower: value.lower, upper: value.upper });
    const others = all.filter(([name]) => name !== "value");
    const fractions = `[${value.lower}, ${value.upper}]`;
    if (!value.exact && fractions !== rounded && text.includes(fractions)) others.push(["as fractions", fractions]);
    const label = element(
      "label",
      { htmlFor: "value" },
      value.exact ? "The value is exactly" : "The value is proved to be in",
    );
    const history =
      !value.exact &&
      table(
        "history",
        ["after", "bounds"],
        this.bounds.map((cells) => row(...cells)),
      );
    fill(this.body, element("div", { className: "answer" }, element("div", {}, label, output, facts(others)), history));
  }
}
