// A model in the fragment of an address, which no server sees: its JSON, deflated, in URL-safe base 64.

import { parse, serialise } from "./model";
import type { Model } from "./protocol";

const PREFIX = "#model=";
/** A short link could otherwise inflate until the tab has no memory. */
const MOST_BYTES = 16 << 20;

export async function toFragment(model: Model): Promise<string> {
  const deflated = new Blob([serialise(model)]).stream().pipeThrough(new CompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(deflated).arrayBuffer());
  const digits = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return PREFIX + digits.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

export function holdsModel(fragment: string): boolean {
  return fragment.startsWith(PREFIX);
}

/** Throws if the link is damaged or too large. */
export async function fromFragment(fragment: string): Promise<Model> {
  const digits = fragment.slice(PREFIX.length).replaceAll("-", "+").replaceAll("_", "/");
  const bytes = Uint8Array.from(atob(digits), (character) => character.charCodeAt(0));
  let size = 0;
  const limit = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, output) {
      size += chunk.length;
      if (size > MOST_BYTES) throw new Error("the model is too large");
      output.enqueue(chunk);
    },
  });
  const inflated = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate")).pipeThrough(limit);
  return parse(await new Response(inflated).text());
}
