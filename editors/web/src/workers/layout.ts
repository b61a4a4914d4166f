// Runs Graphviz, and replies with an SVG picture for each layout that is asked for.

import { instance } from "@viz-js/viz";
import type { Message } from "../protocol";

export interface Layout {
  /** In DOT. */
  graph: string;
  /** Of the grid in which its automata stand, unless it has only one. */
  columns?: number;
}

const graphviz = instance();

async function layOut(layouts: Layout[]): Promise<Message> {
  try {
    const engine = await graphviz;
    const render = ({ graph, columns }: Layout) => {
      const graphAttributes: Record<string, string> = columns ? { pack: "8", packmode: `array_itl${columns}` } : {};
      return engine.renderString(graph, { format: "svg_inline", graphAttributes });
    };
    return { reply: layouts.map(render) };
  } catch (error) {
    return { crash: `Graphviz failed: ${String(error)}`, help: null };
  }
}

self.onmessage = async ({ data }: MessageEvent<Layout[]>) => self.postMessage(await layOut(data));
