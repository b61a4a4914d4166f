// Holds the model, and keeps the editor, the check, the drawing and the panels in step with it.

import { Checker } from "./checker";
import { byId } from "./dom";
import { Drawing } from "./drawing";
import { Editor } from "./editor";
import { chores } from "./engine";
import { isExample } from "./examples";
import { BLANK, remember } from "./model";
import { complain, dismiss, notify, offer } from "./notice";
import { Options } from "./options";
import { ControllerPanel } from "./panels/controller";
import { PlayPanel } from "./panels/play";
import { SolvePanel } from "./panels/solve";
import { Tabs } from "./panels/tabs";
import { ValuesPanel } from "./panels/values";
import type { Model, Place } from "./protocol";

/** The pause in typing, in milliseconds, after which the model is checked and drawn. */
const PAUSE = 250;

export class Workbench {
  model = BLANK;
  private readonly editor: Editor = new Editor(byId("editor", HTMLElement), () =>
    this.change({ text: this.editor.text }),
  );
  private readonly options = new Options((fields) => this.change(fields));
  private readonly checker = new Checker(this.editor);
  private readonly drawing = new Drawing(this.editor);
  private readonly context = { model: () => this.model, reveal: (place: Place) => this.editor.reveal(place) };
  private readonly solver = new SolvePanel(this.context);
  private readonly tabs = new Tabs([
    this.solver,
    new PlayPanel(this.context, this.drawing),
    new ValuesPanel(this.context),
    new ControllerPanel(this.context),
  ]);
  private timer: number | undefined;
  private isKept = true;

  constructor() {
    addEventListener("beforeunload", (event) => {
      if (!this.isKept) event.preventDefault();
    });
  }

  /** Takes the place of the present model, which can be had back unless it was an example. */
  open(model: Model, isOwn: boolean) {
    const isLoss = this.model.text.trim() !== "" && this.model.text !== model.text && !isExample(this.model);
    const old = this.model;
    if (isLoss) offer(`\`${old.name}\` has been closed`, "Reopen", () => this.restore(old));
    this.editor.load(model.text);
    this.model = { ...model, text: this.editor.text };
    this.options.load(model);
    this.drawing.clear();
    for (const panel of this.tabs.panels) panel.clear();
    this.tabs.choose(this.solver);
    byId("name", HTMLElement).textContent = model.name;
    byId("examples", HTMLSelectElement).value = isExample(model) ? model.name : "";
    document.title = `${model.name} · wtgc playground`;
    this.settle(isOwn, 0);
  }

  solve() {
    this.tabs.choose(this.solver);
    this.solver.start();
  }

  async format() {
    const { model } = this;
    const text = await chores.ask("format", { model });
    if (text === model.text) notify("the model is formatted already");
    else if (model === this.model) this.editor.respace(text);
  }

  private restore(model: Model) {
    dismiss();
    this.open(model, true);
  }

  private change(fields: Partial<Model>) {
    this.model = { ...this.model, ...fields };
    for (const panel of this.tabs.panels) panel.noticeChange();
    if ("text" in fields) byId("examples", HTMLSelectElement).value = "";
    this.settle(true, PAUSE);
  }

  private settle(isOwn: boolean, pause: number) {
    // A reload would otherwise go back to the link's model.
    if (isOwn && location.hash) history.replaceState(null, "", location.pathname + location.search);
    const isKept = remember(this.model, isOwn);
    if (this.isKept && !isKept) complain("the browser cannot keep this text over a reload, so save it first");
    this.isKept = isKept;
    this.checker.invalidate();
    clearTimeout(this.timer);
    this.timer = window.setTimeout(() => this.analyse(), pause);
  }

  private analyse() {
    const { model } = this;
    void this.drawing.draw(model);
    void this.checker.check(model, (check) => {
      this.options.listQueries(check, model);
      this.drawing.mark("witness", check.problems.find(({ witness }) => witness)?.witness ?? []);
    });
  }
}
