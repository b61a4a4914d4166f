// Checks the model, and lists its problems under the editor.

import { byId, counted, element, fill } from "./dom";
import type { Editor } from "./editor";
import { Engine } from "./engine";
import { describe } from "./problems";
import type { Check, Fix, Model, Problem } from "./protocol";
import { Failure, Stopped } from "./workers/queue";

export class Checker {
  private readonly engine = new Engine();
  private readonly list = byId("problems", HTMLElement);
  private readonly verdict = byId("verdict", HTMLElement);
  /** Whether the problems that are shown are those of the present text. */
  private isCurrent = false;

  constructor(private readonly editor: Editor) {}

  /** The text has changed, and a check will follow. */
  invalidate() {
    this.engine.abandon();
    this.isCurrent = false;
    this.list.ariaBusy = "true";
  }

  async check(model: Model, onResult: (check: Check) => void) {
    const show = (check: Check, state: string | null) => {
      this.show(check.problems, state);
      onResult(check);
    };
    try {
      const check = await this.engine.ask("check", { model }, (early) => show(early, "finding the class…"));
      const isSound = check.problems.every(({ severity }) => severity !== "error");
      const unknown = check.complete ? "class: unknown" : "too large to check in full here";
      show(check, isSound ? (check.class ? `class: ${check.class}` : unknown) : null);
    } catch (error) {
      if (error instanceof Stopped) return;
      this.show(Failure.from(error).problems, null);
    }
    this.list.ariaBusy = "false";
  }

  private show(problems: Problem[], state: string | null) {
    const mend = (fix: Fix) => {
      if (this.isCurrent) this.editor.apply(fix);
    };
    const reveal = this.editor.reveal.bind(this.editor);
    this.isCurrent = true;
    this.editor.underline(problems, mend);
    fill(this.list, ...problems.map((problem) => describe(problem, { reveal, mend })));
    if (problems.length === 0) fill(this.list, element("p", { className: "empty" }, "None found."));
    const counts = ["error", "warning", "note"].map((severity) => {
      const count = problems.filter((problem) => problem.severity === severity).length;
      return count > 0 && element("span", { className: `chip ${severity}` }, counted(count, severity));
    });
    fill(this.verdict, ...counts, state && element("span", { className: "state" }, state));
  }
}
