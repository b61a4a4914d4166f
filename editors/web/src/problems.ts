// One error, warning or note in full.

import { button, element, fill, prose } from "./dom";
import { chores } from "./engine";
import { complain } from "./notice";
import type { Fix, Place, Problem } from "./protocol";

export interface Actions {
  reveal: (place: Place) => void;
  /** None where the text may have changed since. */
  mend?: (fix: Fix) => void;
}

function explainer(code: string, text: HTMLElement): HTMLButtonElement {
  const toggle = button(
    code,
    () => {
      text.hidden = !text.hidden;
      toggle.ariaExpanded = String(!text.hidden);
      chores.ask("explain", { code }).then((explanation) => fill(text, explanation), complain);
    },
    "link code",
  );
  return Object.assign(toggle, { title: "What this code means", ariaExpanded: "false" });
}

export function describe(problem: Problem, { reveal, mend }: Actions): HTMLElement {
  const { severity, code, message, labels, notes, play, help, fixes } = problem;
  const line = (name: Node | string, text: string) =>
    element("div", { className: "detail" }, element("span", {}, name), element("span", {}, ...prose(text)));
  const explanation = element("pre", { hidden: true });
  const menders = mend ? fixes.map((fix) => element("button", { onclick: () => mend(fix) }, ...prose(fix.title))) : [];
  const isHelpNews = menders.length === 0 || help !== fixes[0]?.title;
  return element(
    "article",
    { className: `problem ${severity}` },
    element(
      "div",
      { className: "headline" },
      element("b", {}, severity),
      element("span", {}, ...prose(message)),
      code && explainer(code, explanation),
    ),
    ...labels.map((label) =>
      line(
        button(`line ${label.line}`, () => reveal(label), "link"),
        label.message,
      ),
    ),
    menders.length > 0 &&
      element(
        "div",
        { className: "detail" },
        element("span", {}, "fix"),
        element("span", { className: "fixes" }, ...menders),
      ),
    ...notes.map((note) => line("note", note)),
    play && line("play", play.join("\n")),
    help && isHelpNews && line("help", help),
    explanation,
  );
}
