// What the tabs of results share: a worker, a button that starts and stops it, and a line on how it is doing.

import { button, element, fill } from "../dom";
import { Engine } from "../engine";
import { isSame } from "../model";
import { describe } from "../problems";
import type { Model, Place, Problem, Standing } from "../protocol";
import { Failure, Stopped } from "../workers/queue";

/** In milliseconds. A job that is over sooner shows no sign of having run. */
const TICK = 100;

export interface Context {
  model: () => Model;
  reveal: (place: Place) => void;
}

export abstract class Panel {
  readonly element = element("div", { className: "panel", role: "tabpanel" });
  protected readonly engine = new Engine();
  protected readonly body = element("div", { className: "body" });
  /** Beside the button. */
  protected readonly tools = element("span", { className: "tools" });
  /** The model that the results are for. */
  protected model: Model | undefined;
  private readonly trigger = button("", () => (this.job ? this.stop() : this.start()), "primary");
  private readonly status = element("span", { className: "status", role: "status" });
  private readonly ticker = element("span", { className: "ticker" });
  private readonly warning = element("span", { className: "chip warning", hidden: true }, "the model has changed");
  private readonly failure = element("div", { role: "alert" });
  private job: { began: number; doing: string } | undefined;

  constructor(
    readonly title: string,
    private readonly verb: string,
    protected readonly context: Context,
  ) {
    const controls = element(
      "div",
      { className: "controls" },
      this.trigger,
      this.tools,
      this.warning,
      this.status,
      this.ticker,
    );
    const results = element(
      "div",
      { className: "scroller", tabIndex: 0, role: "group", ariaLabel: title },
      this.failure,
      this.body,
    );
    this.element.append(controls, results);
    this.trigger.textContent = verb;
  }

  /** Shows the results for a model, and returns a few words on them. */
  protected abstract compute(model: Model): Promise<string>;

  start() {
    const model = this.context.model();
    this.clear();
    this.model = model;
    void this.run(() => this.compute(model));
  }

  /** Its tab has been chosen. */
  open() {
    if (!this.job && (!this.model || this.isOutdated)) this.start();
  }

  /** Ends the work, and keeps what it has shown. */
  stop() {
    if (this.job) this.engine.stop();
  }

  clear() {
    this.stop();
    this.job = this.model = undefined;
    for (const part of [this.body, this.failure, this.status]) fill(part);
    this.showJob();
    this.noticeChange();
  }

  noticeChange() {
    this.warning.hidden = !this.isOutdated;
    this.body.classList.toggle("outdated", this.isOutdated);
  }

  protected get isOutdated(): boolean {
    return this.model !== undefined && !isSame(this.model, this.context.model());
  }

  protected get isBusy(): boolean {
    return this.job !== undefined;
  }

  protected get elapsed(): string {
    const milliseconds = performance.now() - (this.job?.began ?? NaN);
    return milliseconds < 1000 ? `${milliseconds.toFixed(0)} ms` : `${(milliseconds / 1000).toFixed(1)} s`;
  }

  protected readonly report = ({ phase, value, rounded }: Standing) => {
    const isBounded = value.lower !== "-inf" || value.upper !== "+inf";
    if (this.job) this.job.doing = isBounded ? `${phase}; the value is in ${rounded}` : phase;
  };

  protected list(problems: Problem[]): HTMLElement[] {
    return problems.map((problem) => describe(problem, { reveal: this.context.reveal }));
  }

  /** Does work that can be stopped, and shows how it ends. */
  protected async run(work: () => Promise<string>) {
    const job = (this.job = { began: performance.now(), doing: "starting" });
    this.element.ariaBusy = "true";
    fill(this.failure);
    const timer = setInterval(() => this.showJob(), TICK);
    const ending = await work().catch((error: unknown) => {
      if (error instanceof Stopped) return `Stopped after ${this.elapsed}`;
      if (job === this.job) fill(this.failure, ...this.list(Failure.from(error).problems));
      return "No answer";
    });
    clearInterval(timer);
    if (job !== this.job) return;
    this.job = undefined;
    fill(this.status, ending);
    this.showJob();
  }

  private showJob() {
    this.element.ariaBusy = String(this.isBusy);
    this.trigger.textContent = this.job ? "Stop" : this.verb;
    this.trigger.classList.toggle("stop", this.isBusy);
    this.status.hidden = this.isBusy;
    fill(this.ticker, this.job && `${this.elapsed}: ${this.job.doing}`);
  }
}
