// The library, in a worker of its own for each engine.

import address from "wtgc.wasm?url";
import { USUAL_MEGABYTES } from "./model";
import type { Exchanges } from "./protocol";
import type { Order } from "./workers/library";
import { Failure, Queue } from "./workers/queue";

async function compile(): Promise<WebAssembly.Module> {
  try {
    // Streaming would need the server to know WebAssembly's media type.
    return await WebAssembly.compile(await (await fetch(address)).arrayBuffer());
  } catch (error) {
    throw Failure.of(`the solver could not be loaded: ${String(error)}`, "reload the page; your text is kept");
  }
}

const compiled = compile();

export class Engine extends Queue {
  constructor() {
    super(() => new Worker(new URL("./workers/library.ts", import.meta.url), { type: "module" }));
  }

  ask<Kind extends keyof Exchanges>(
    kind: Kind,
    request: Exchanges[Kind]["request"],
    onProgress?: (progress: Exchanges[Kind]["progress"]) => void,
  ): Promise<Exchanges[Kind]["reply"]> {
    const megabytes = "model" in request ? request.model.megabytes : USUAL_MEGABYTES;
    const order = compiled.then((module): Order => ({ module, megabytes, request: { kind, ...request } }));
    return this.submit(order, onProgress as (progress: unknown) => void) as Promise<Exchanges[Kind]["reply"]>;
  }
}

/** For short jobs, none of which is ever stopped. */
export const chores = new Engine();
