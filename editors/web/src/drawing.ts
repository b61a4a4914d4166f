// The automata: the library's picture, laid out by Graphviz, with its parts tied to the text and to the play.

import { byId, element, fill, neighbour } from "./dom";
import type { Editor } from "./editor";
import { Engine } from "./engine";
import type { Model, Part, Picture } from "./protocol";
import { adopt, shape } from "./svg";
import { Viewport } from "./viewport";
import type { Layout } from "./workers/layout";
import { Failure, Queue, Stopped } from "./workers/queue";

/** A picture with more nodes is laid out in one way only. */
const MOST_NODES_TO_TRY = 60;
/** How much larger another layout must come out than the best so far. With less, typing would switch to and fro. */
const LEAST_GAIN = 1.1;

/** The cycle of a warning, where the play stands, the move that led there, and the move that is picked. */
export type Mark = "witness" | "present" | "taken" | "picked";

export class Drawing {
  private readonly engine = new Engine();
  private readonly graphviz = new Queue(
    () => new Worker(new URL("./workers/layout.ts", import.meta.url), { type: "module" }),
  );
  private readonly pane = byId("drawing", HTMLElement);
  private readonly status = byId("drawing-status", HTMLElement);
  private readonly menu = byId("automaton", HTMLSelectElement);
  private readonly legend = byId("legend", HTMLElement);
  private readonly viewport = new Viewport(this.pane);
  private readonly marks = new Map<Mark, Set<string>>();
  private parts: { key: string; group: SVGElement }[] = [];
  private model: Model | undefined;
  /** The last layout, which most edits leave as it is. */
  private laidOut = { graph: "", pictures: [] as string[] };

  constructor(private readonly editor: Editor) {
    this.graphviz.warm();
    this.menu.onchange = () => {
      this.viewport.clear();
      if (this.model) void this.draw(this.model);
    };
  }

  clear() {
    this.abandon();
    this.viewport.clear();
    this.marks.clear();
    this.parts = [];
    this.menu.hidden = true;
    for (const part of [this.menu, this.legend, this.status]) fill(part);
  }

  /** While the model has errors, its last picture stays, dimmed. */
  async draw(model: Model) {
    this.model = model;
    this.abandon();
    this.pane.ariaBusy = "true";
    try {
      const { automata, picture } = await this.engine.ask("draw", { model, automaton: this.menu.value || null });
      this.offer(automata);
      if (!picture)
        throw Failure.of(`too large to draw${this.menu.hidden || this.menu.value ? "" : "; pick one automaton"}`);
      this.show(picture, await this.layOut(picture));
      fill(this.status, !this.menu.value && picture.shown < automata.length && "only the first copy of each");
      this.pane.classList.remove("outdated");
    } catch (error) {
      if (error instanceof Stopped) return;
      const { problems, message } = Failure.from(error);
      fill(this.status, problems[0]?.labels.length ? "waiting until the errors are mended" : message);
      this.pane.classList.add("outdated");
    }
    this.pane.ariaBusy = "false";
  }

  mark(mark: Mark, keys: string[]) {
    const wanted = new Set(keys);
    const old = this.marks.get(mark);
    this.marks.set(mark, wanted);
    this.paint();
    const news = this.parts.find(({ key }) => wanted.has(key) && !old?.has(key));
    if (news && mark === "present") this.viewport.bringIntoView(news.group);
  }

  private abandon() {
    this.engine.abandon();
    this.graphviz.abandon();
  }

  private paint() {
    for (const [mark, keys] of this.marks) {
      for (const { key, group } of this.parts) group.classList.toggle(mark, keys.has(key));
    }
    this.legend.classList.toggle("has-witness", this.pane.querySelector(".witness") !== null);
  }

  private offer(automata: string[]) {
    const chosen = automata.includes(this.menu.value) ? this.menu.value : "";
    fill(this.menu, new Option(`All ${automata.length}`, ""), ...automata.map((name) => new Option(name, name)));
    this.menu.value = chosen;
    this.menu.hidden = automata.length < 2;
  }

  /** In the direction, and with the number of columns, that fill the pane best. */
  private async layOut({ layouts: graphs, nodes, shown }: Picture): Promise<SVGSVGElement> {
    const grids = [...new Set([Math.ceil(Math.sqrt(shown)), shown, Math.ceil(shown / 2), 1])];
    const all = graphs.flatMap((graph): Layout[] =>
      grids.map((columns) => (shown > 1 ? { graph, columns } : { graph })),
    );
    if (graphs[0] !== this.laidOut.graph) {
      const pictures = (await this.graphviz.submit(
        nodes.length > MOST_NODES_TO_TRY ? all.slice(0, 1) : all,
      )) as string[];
      this.laidOut = { graph: graphs[0] ?? "", pictures };
    }
    const scale = (picture: SVGSVGElement) => this.viewport.fittingScale(picture);
    return this.laidOut.pictures
      .map(adopt)
      .reduce((best, other) => (scale(other) > LEAST_GAIN * scale(best) ? other : best));
  }

  private show({ nodes, arrows, legend }: Picture, picture: SVGSVGElement) {
    const tied = (parts: Part[], prefix: string) =>
      parts.flatMap((part, index) => {
        const group = picture.querySelector<SVGElement>(`#${prefix}${index}`);
        return group ? [{ key: part.key, group: this.tie(group, part) }] : [];
      });
    this.parts = [...tied(nodes, "n"), ...tied(arrows, "a")];
    this.parts[0]?.group.setAttribute("tabindex", "0");
    picture.role = "group";
    picture.ariaLabel = "Locations and edges. The arrow keys go through them, and Enter goes to the line.";
    this.viewport.show(picture);
    const witness = element("span", { className: "of-witness" }, "orange: witness");
    fill(this.legend, ...legend.map((line) => element("span", {}, line)), witness);
    this.paint();
  }

  private tie(group: SVGElement, { name, at, owner }: Part): SVGElement {
    const title = shape("title");
    title.textContent = `${name}, line ${at.line}`;
    const lines = [...group.querySelectorAll("text")].map((text) => text.textContent);
    group.ariaLabel = `${title.textContent}: ${lines.join(" ")}`;
    // A line is too thin to click on.
    const reach = shape("path");
    reach.setAttribute("d", group.querySelector("path")?.getAttribute("d") ?? "");
    reach.classList.add("reach");
    group.prepend(title, reach);
    if (owner) group.classList.add(owner);
    group.role = "link";
    group.tabIndex = -1;
    group.onclick = () => this.editor.reveal(at);
    group.onkeydown = (event) => {
      const index = this.parts.findIndex((part) => part.group === group);
      const next = this.parts[neighbour(event.key, index, this.parts.length) ?? -1]?.group;
      if (next) {
        group.tabIndex = -1;
        next.tabIndex = 0;
        next.focus();
      } else if (event.key === "Enter") this.editor.reveal(at);
      else return;
      event.preventDefault();
    };
    return group;
  }
}
