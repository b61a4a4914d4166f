// The models of ../../../examples, and their menu.

import { element } from "./dom";
import { BLANK } from "./model";
import type { Model } from "./protocol";

const FIRST = "bakery.wtg";

const texts = import.meta.glob<string>("../../../examples/*.{wtg,xml}", {
  query: "?raw",
  import: "default",
  eager: true,
});

const examples = Object.entries(texts).map(([path, text]): Model => ({
  ...BLANK,
  name: path.replace(/.*\//, ""),
  text,
}));

export const firstExample = examples.find(({ name }) => name === FIRST) ?? BLANK;

export function isExample(model: Model): boolean {
  return examples.some(({ text }) => text === model.text);
}

export function offerExamples(menu: HTMLSelectElement, open: (model: Model) => void) {
  for (const [label, ending] of [
    ["wtgc's language", ".wtg"],
    ["UPPAAL", ".xml"],
  ] as const) {
    const names = examples.map(({ name }) => name).filter((name) => name.endsWith(ending));
    const title = (name: string) => name.slice(0, -ending.length).replaceAll("_", " ");
    menu.append(element("optgroup", { label }, ...names.map((name) => new Option(title(name), name))));
  }
  menu.onchange = () => {
    const chosen = examples.find(({ name }) => name === menu.value);
    if (chosen) open(chosen);
  };
}
