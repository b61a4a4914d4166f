// Runs the library. The other side of its imports and exports is ../../bindings/src/lib.rs.

import type { Message } from "../protocol";

export interface Order {
  module: WebAssembly.Module;
  megabytes: number;
  request: object;
}

const PAGES_PER_MEGABYTE = 16;
/** For the stack and the constants. */
const INITIAL_PAGES = 12 * PAGES_PER_MEGABYTE;
/** This many reports of progress may come at once, and then one in each interval of milliseconds. */
const BURST = 100;
const INTERVAL = 25;

const post = (message: Message) => self.postMessage(message);

class Library {
  private readonly call: (length: number) => void;
  private request = new Uint8Array();
  /** When the reports so far would have been sent, had they kept to the interval. */
  private due = 0;
  private panic: string | undefined;
  private isOutOfMemory = false;

  constructor(
    module: WebAssembly.Module,
    readonly megabytes: number,
  ) {
    const memory = new WebAssembly.Memory({ initial: INITIAL_PAGES, maximum: megabytes * PAGES_PER_MEGABYTE });
    // Addresses arrive as signed numbers.
    const bytes = (start: number, length: number) => new Uint8Array(memory.buffer, start >>> 0, length >>> 0);
    const text = (start: number, length: number) => new TextDecoder().decode(bytes(start, length));
    const page = {
      read_request: (start: number) => bytes(start, this.request.length).set(this.request),
      send_message: (start: number, length: number) => post(JSON.parse(text(start, length)) as Message),
      report_panic: (start: number, length: number) => (this.panic = text(start, length)),
      report_no_memory: () => (this.isOutOfMemory = true),
      wants_progress: () => this.wantsProgress(),
    };
    this.call = new WebAssembly.Instance(module, { env: { memory }, page }).exports.answer as typeof this.call;
  }

  private wantsProgress(): boolean {
    const now = performance.now();
    if (this.due > now + BURST * INTERVAL) return false;
    this.due = Math.max(this.due, now) + INTERVAL;
    return true;
  }

  answer(request: object) {
    // JSON would escape half of a surrogate pair, which is no text to Rust.
    const whole = (_: string, value: unknown) =>
      typeof value === "string" ? value.replace(/\p{Cs}/gu, "\ufffd") : value;
    this.request = new TextEncoder().encode(JSON.stringify(request, whole));
    this.due = 0;
    try {
      this.call(this.request.length);
    } catch (error) {
      post(this.diagnose(error));
    }
  }

  private diagnose(error: unknown): Message {
    if (this.isOutOfMemory || this.panic?.includes("capacity overflow")) {
      const help = "raise the limit under Options, or use the `wtgc` command, which can have all of the machine's";
      return { crash: `out of memory, at the limit of ${this.megabytes} MB`, help };
    }
    if (this.panic === undefined && /stack|recursion/i.test(String(error))) {
      return { crash: "the model is nested too deeply for the browser", help: "the `wtgc` command has a larger stack" };
    }
    const help = "this is a fault of wtgc, not of the model; please report it, with a link to the model";
    return { crash: `wtgc failed: ${this.panic ?? String(error)}`, help };
  }
}

let library: Library | undefined;

self.onmessage = ({ data: { module, megabytes, request } }: MessageEvent<Order>) => {
  if (library?.megabytes !== megabytes) library = new Library(module, megabytes);
  library.answer(request);
};
