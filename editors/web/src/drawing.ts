// The automata: the library's picture, laid out by Graphviz, with its parts tied to the text and to the play.

import { arrange } from "./arrangement";
import { byId, element, fill, neighbour } from "./dom";
import type { Editor } from "./editor";
import { Engine } from "./engine";
import type { Model, Part, Picture } from "./protocol";
import { adopt, shape } from "./svg";
import { Viewport } from "./viewport";
import { Failure, Queue, Stopped } from "./workers/queue";

/** If an automaton has more nodes, all are laid out in one direction only. */
const MOST_NODES_TO_TURN = 60;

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
  /** The SVG of each graph of the last drawing, which most edits leave as it is. */
  private laidOut = new Map<string, string>();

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
      const { automata, pictures, legend } = await this.engine.ask("draw", {
        model,
        automaton: this.menu.value || null,
      });
      this.offer(automata);
      if (pictures.length === 0)
        throw Failure.of(`too large to draw${this.menu.hidden || this.menu.value ? "" : "; pick one automaton"}`);
      this.show(await this.layOut(pictures), pictures, legend);
      fill(this.status, !this.menu.value && pictures.length < automata.length && "only the first copy of each");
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

  private async layOut(pictures: Picture[]): Promise<SVGSVGElement> {
    const directions = pictures.some(({ nodes }) => nodes.length > MOST_NODES_TO_TURN) ? [0] : [0, 1];
    const sets = directions.map((direction) => pictures.map(({ layouts }) => layouts[direction] ?? ""));
    const graphs = sets.flat();
    if (!graphs.every((graph) => this.laidOut.has(graph))) {
      const replies = (await this.graphviz.submit(graphs)) as string[];
      this.laidOut = new Map(graphs.map((graph, index) => [graph, replies[index] ?? ""]));
    }
    const adopted = sets.map((set) => set.map((graph) => adopt(this.laidOut.get(graph) ?? "")));
    return arrange(adopted, (size) => this.viewport.fittingScale(size));
  }

  private show(picture: SVGSVGElement, pictures: Picture[], legend: string[]) {
    this.parts = pictures.flatMap(({ nodes, arrows }, automaton) => {
      const tied = (parts: Part[], prefix: string) =>
        parts.flatMap((part, index) => {
          const group = picture.children[automaton]?.querySelector<SVGElement>(`[id="${prefix}${index}"]`);
          return group ? [{ key: part.key, group: this.tie(group, part) }] : [];
        });
      return [...tied(nodes, "n"), ...tied(arrows, "a")];
    });
    // Each automaton has the same ids.
    for (const part of picture.querySelectorAll("[id]")) part.removeAttribute("id");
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
