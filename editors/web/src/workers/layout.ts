// Runs Graphviz: from graphs in DOT to as many in SVG.

import { instance } from "@viz-js/viz";
import type { Message } from "../protocol";

const graphviz = instance();

async function layOut(graphs: string[]): Promise<Message> {
  try {
    const engine = await graphviz;
    return { reply: graphs.map((graph) => engine.renderString(graph, { format: "svg_inline" })) };
  } catch (error) {
    return { crash: `Graphviz failed: ${String(error)}`, help: null };
  }
}

self.onmessage = async ({ data }: MessageEvent<string[]>) => self.postMessage(await layOut(data));
