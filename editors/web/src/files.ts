// Files in and out. They never leave the machine.

import { element } from "./dom";
import { chores } from "./engine";
import { BLANK } from "./model";
import { notify } from "./notice";
import type { Model } from "./protocol";

const MOST_MEGABYTES = 8;

async function read(file: File): Promise<string> {
  if (file.size > MOST_MEGABYTES << 20) {
    throw new Error(`\`${file.name}\` is larger than ${MOST_MEGABYTES} MB; the \`wtgc\` command reads such files`);
  }
  const bytes = Array.from(new Uint8Array(await file.arrayBuffer()));
  const { text, note } = await chores.ask("decode", { name: file.name, bytes });
  if (note) notify(note);
  return text;
}

/** The model that the files make. A `.q` file on its own goes with the present one. */
export async function modelOf(files: File[], present: Model): Promise<Model> {
  const isQueries = (file: File) => /\.q$/i.test(file.name);
  const [source, ...others] = files.filter((file) => !isQueries(file));
  if (others.length > 0) throw new Error("open one model at a time");
  const queries = files.find(isQueries);
  const model = source ? { ...BLANK, name: source.name, text: await read(source) } : present;
  return queries ? { ...model, queries: await read(queries), query: "" } : model;
}

export function download(name: string, text: string) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Takes files that are dropped anywhere, ahead of the editor, which would paste them. */
export function acceptDrops(open: (files: File[]) => void) {
  for (const type of ["dragover", "dragleave", "drop"] as const) {
    const listener = (event: DragEvent) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      event.stopPropagation();
      document.body.classList.toggle("dropping", type === "dragover");
      if (type === "drop") open([...event.dataTransfer.files]);
    };
    window.addEventListener(type, listener, { capture: true });
  }
}
