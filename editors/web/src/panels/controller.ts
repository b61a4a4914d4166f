// A strategy as a table, and as a file to take away.

import { button, counted, element, fill, row, table } from "../dom";
import { download } from "../files";
import type { Language, Model, Side } from "../protocol";
import { type Context, Panel } from "./panel";

const FILES: [Language, label: string, ending: string][] = [
  ["json", "JSON", "json"],
  ["c", "C", "c"],
  ["python", "Python", "py"],
];

export class ControllerPanel extends Panel {
  private readonly side = element(
    "select",
    { ariaLabel: "Whose strategy" },
    new Option("for Min", "min"),
    new Option("for Max", "max"),
  );

  constructor(context: Context) {
    super("Controller", "Synthesise", context);
    this.tools.append(this.side);
    this.side.onchange = () => this.start();
  }

  protected async compute(model: Model): Promise<string> {
    const side = this.side.value as Side;
    const { promise, rows, count, notes } = await this.engine.ask("table", { model, side }, this.report);
    const size = rows.length < count ? `The first ${rows.length} of ${count} rules` : counted(count, "rule");
    const save = async (language: Language, ending: string) => {
      const text = await this.engine.ask("export", { model, side, language }, this.report);
      download(`${model.name.replace(/\.[^.]*$/, "")}_${side}.${ending}`, text);
      return size;
    };
    const buttons = FILES.map(([language, label, ending]) =>
      button(label, () => this.run(() => save(language, ending))),
    );
    const downloads = element(
      "span",
      { className: "tools", role: "group", ariaLabel: "Download" },
      "Download",
      ...buttons,
    );
    fill(
      this.body,
      element("div", { className: "lead" }, element("p", {}, promise), downloads),
      notes && element("p", { className: "aside" }, notes),
      count > 0 &&
        table(
          "rules",
          ["situation", "move"],
          rows.map((cells) => row(...cells)),
        ),
    );
    return size;
  }
}
