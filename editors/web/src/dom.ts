// Building elements. Strings only ever become text.

export type Child = Node | string | false | null | undefined;

const present = (children: Child[]) => children.filter((child): child is Node | string => Boolean(child));

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...present(children));
  return made;
}

export function fill(parent: Element, ...children: Child[]) {
  parent.replaceChildren(...present(children));
}

export function byId<Kind extends HTMLElement>(id: string, kind: new () => Kind): Kind {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page lacks #${id}`);
  return found;
}

export function button(label: string, action: () => unknown, className = ""): HTMLButtonElement {
  return element("button", { type: "button", className, onclick: () => void action() }, label);
}

/** A message of the library's, which puts code between backquotes. */
export function prose(text: string): Child[] {
  return text.split(/`([^`]*)`/).map((part, index) => (index % 2 ? element("code", {}, part) : part));
}

/** An image can run no script and load nothing, whatever is in it. */
export function image(svg: string, alt: string): HTMLImageElement {
  return element("img", { className: "plot", src: `data:image/svg+xml,${encodeURIComponent(svg)}`, alt });
}

export function table(className: string, headings: string[], rows: HTMLTableRowElement[]): HTMLTableElement {
  const head = element("tr", {}, ...headings.map((heading) => element("th", { scope: "col" }, heading)));
  return element("table", { className }, element("thead", {}, head), element("tbody", {}, ...rows));
}

export function row(...cells: Child[]): HTMLTableRowElement {
  return element("tr", {}, ...cells.map((cell) => element("td", {}, cell)));
}

export function facts(pairs: [string, string][]): HTMLDListElement {
  const entries = pairs.flatMap(([name, text]) => [element("dt", {}, name), element("dd", {}, text)]);
  return element("dl", { className: "facts" }, ...entries);
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** Where an arrow key, Home or End leads among `count` items, if the key is one of them. */
export function neighbour(key: string, index: number, count: number): number | undefined {
  const steps: Record<string, number> = {
    ArrowLeft: -1,
    ArrowUp: -1,
    ArrowRight: 1,
    ArrowDown: 1,
    Home: -index,
    End: -index - 1,
  };
  const step = steps[key];
  return step === undefined ? undefined : (index + step + count) % count;
}
