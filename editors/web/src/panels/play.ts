// A play against the controller, shown in the drawing, as a timeline and as a list of moves.

import { button, element, fill, image, neighbour, row, table } from "../dom";
import type { Drawing } from "../drawing";
import type { Model, Offer, Play, Side, Step } from "../protocol";
import { Failure } from "../workers/queue";
import { MoveForm } from "./moves";
import { type Context, Panel } from "./panel";

/** The timeline's text is sized for a whole screen, so it is drawn this much wider than it is shown. */
const SHRINKAGE = 1.25;
/** The library's code for a reply that is no legal move. */
const WRONG_USAGE = "E0503";

export class PlayPanel extends Panel {
  private readonly opponent = element(
    "select",
    { ariaLabel: "Your side" },
    new Option("as Max, against the controller", "min"),
    new Option("as Min, against Max's strategy", "max"),
    new Option("as both players", ""),
  );
  private readonly undo = button("Undo", () => this.takeBack());
  private readonly stage = element("div", { className: "turn" });
  private readonly valuation = element("div", { className: "valuation" });
  private readonly timeline = element("div", { className: "timeline" });
  private replies: string[] = [];
  private form: MoveForm | undefined;

  constructor(
    context: Context,
    private readonly drawing: Drawing,
  ) {
    super("Play", "New play", context);
    this.tools.append(this.opponent, this.undo);
    this.opponent.onchange = () => this.start();
  }

  override clear() {
    super.clear();
    this.replies = [];
    this.undo.ariaDisabled = "true";
    this.light();
  }

  /** A play of another text would light the wrong parts. */
  override noticeChange() {
    super.noticeChange();
    this.body.inert = this.undo.disabled = this.isOutdated;
    if (this.isOutdated) this.light();
  }

  protected async compute(model: Model, replies: string[] = []): Promise<string> {
    const opponent = (this.opponent.value || null) as Side | null;
    const width = Math.round(SHRINKAGE * this.body.clientWidth);
    const play = await this.engine.ask("play", { model, opponent, replies, width }, this.report);
    this.replies = replies;
    this.undo.ariaDisabled = String(replies.length === 0);
    this.show(play, opponent);
    return play.turn ? `Your move, as ${play.turn}` : "The play is over";
  }

  private takeBack() {
    const { model } = this;
    if (model && !this.isBusy && this.replies.length > 0)
      void this.run(() => this.compute(model, this.replies.slice(0, -1)));
  }

  private async reply(line: string) {
    const { model, form } = this;
    if (!model || this.isBusy) return;
    await this.run(() =>
      this.compute(model, [...this.replies, line]).catch((error: unknown) => {
        if (!(error instanceof Failure && error.problems[0]?.code === WRONG_USAGE)) throw error;
        form?.object(error.message);
        return "Still your move";
      }),
    );
    if (this.form === form) return;
    if (this.form) this.form.focus();
    else this.undo.focus();
  }

  private show(play: Play, opponent: Side | null) {
    const { turn, rate, offers, ending, steps, timeline, promise } = play;
    const heading = `${turn ?? ""} to move${rate ? `; waiting weighs ${rate} per time unit` : ""}`;
    const onPick = ({ edges }: Offer) => this.drawing.mark("picked", edges);
    this.drawing.mark("picked", []);
    this.form = turn ? new MoveForm(heading, offers, { onPick, onReply: (line) => void this.reply(line) }) : undefined;
    const hopeless = opponent && "No strategy helps your opponent, who moves at random.";
    const outlook = turn && play.guarantee && steps.length > 1 && ` After these moves it guarantees ${play.guarantee}.`;
    fill(
      this.stage,
      this.form?.element,
      ...this.list(play.problems),
      ending && element("p", { className: "ending" }, ending),
      element("p", { className: "aside" }, promise?.trim() ?? hopeless, outlook),
    );
    fill(this.timeline, timeline && image(timeline, "The timeline of the play; the table of moves says the same"));
    const moves = element("div", { className: "transcript" }, this.transcript(steps));
    fill(
      this.body,
      element("div", { className: "board" }, this.stage, element("div", {}, moves, this.valuation)),
      this.timeline,
    );
    moves.scrollTop = moves.scrollHeight;
  }

  /** Choosing a row shows where the play stood after it. */
  private transcript(steps: Step[]): HTMLElement {
    const rows = steps.map(({ time, who, text, weight }) =>
      row(time, who && element("span", { className: `token-${who.toLowerCase()}` }, who), text ?? "start", weight),
    );
    const choose = (chosen: number) => {
      rows.forEach((each, index) =>
        Object.assign(each, { ariaCurrent: String(index === chosen), tabIndex: index === chosen ? 0 : -1 }),
      );
      this.light(steps[chosen]);
    };
    rows.forEach((each, index) => {
      each.onfocus = () => choose(index);
      each.onkeydown = (event) => {
        const next = rows[neighbour(event.key, index, rows.length) ?? -1];
        if (next) event.preventDefault();
        next?.focus();
      };
    });
    choose(rows.length - 1);
    return table("steps", ["time", "who", "move", "weight"], rows);
  }

  private light(step?: Step) {
    const shown = this.isOutdated ? undefined : step;
    this.drawing.mark("present", shown?.locations ?? []);
    this.drawing.mark("taken", shown?.edges ?? []);
    if (shown) fill(this.valuation, ...shown.valuation.map((text) => element("code", {}, text)));
    else this.drawing.mark("picked", []);
  }
}
