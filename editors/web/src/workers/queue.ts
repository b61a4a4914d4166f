// The page's end of a worker. Work is stopped by ending the worker, and the next job starts another.

import type { Message, Problem } from "../protocol";

/** How many milliseconds a job that nobody waits for may go on, to save starting a worker. */
const GRACE = 150;

export class Stopped extends Error {}

export class Failure extends Error {
  constructor(readonly problems: Problem[]) {
    super(problems[0]?.message);
  }

  static of(message: string, help: string | null = null): Failure {
    return new Failure([{ severity: "error", message, help, labels: [], notes: [], fixes: [] }]);
  }

  /** For whatever was thrown. */
  static from(error: unknown): Failure {
    return error instanceof Failure ? error : Failure.of(error instanceof Error ? error.message : String(error));
  }
}

interface Job {
  order: unknown;
  onProgress: ((progress: unknown) => void) | undefined;
  resolve: (reply: unknown) => void;
  reject: (error: unknown) => void;
}

export class Queue {
  private worker: Worker | undefined;
  private running: Job | undefined;
  private waiting: Job[] = [];

  constructor(private readonly create: () => Worker) {}

  /** The order may be a promise. Rejects with `Stopped` or a `Failure`. */
  submit(order: unknown, onProgress?: Job["onProgress"]): Promise<unknown> {
    return new Promise((resolve, reject) => {
      this.waiting.push({ order, onProgress, resolve, reject });
      void this.advance();
    });
  }

  /** Starts the worker ahead of its first job. */
  warm(): Worker {
    if (this.worker) return this.worker;
    const worker = (this.worker = this.create());
    worker.onmessage = ({ data }: MessageEvent<Message>) => {
      if (worker === this.worker) this.receive(data);
    };
    worker.onerror = (event) => {
      const cause = event instanceof ErrorEvent ? event.message : "its file could not be loaded";
      if (worker === this.worker) this.receive({ crash: `a worker failed: ${cause}`, help: null });
    };
    return worker;
  }

  /** Drops all jobs, and frees the worker's memory. */
  stop() {
    this.abandon();
    this.endWorker();
  }

  /** Drops all jobs, and keeps the worker if it is soon done. */
  abandon() {
    const running = this.running;
    for (const job of [...(running ? [running] : []), ...this.waiting.splice(0)]) {
      job.onProgress = undefined;
      job.reject(new Stopped());
    }
    setTimeout(() => {
      if (running && running === this.running) this.endWorker();
    }, GRACE);
  }

  private endWorker() {
    this.worker?.terminate();
    this.worker = undefined;
    this.finish();
  }

  private finish() {
    this.running = undefined;
    void this.advance();
  }

  private async advance() {
    const job = this.running ? undefined : this.waiting.shift();
    if (!job) return;
    this.running = job;
    try {
      const worker = this.warm();
      const order = await job.order;
      if (job === this.running) worker.postMessage(order);
    } catch (error) {
      if (job === this.running) this.receive({ failure: Failure.from(error).problems });
    }
  }

  private receive(message: Message) {
    if ("progress" in message) {
      this.running?.onProgress?.(message.progress);
    } else if ("crash" in message) {
      this.running?.reject(Failure.of(message.crash, message.help));
      this.endWorker();
    } else {
      if ("reply" in message) this.running?.resolve(message.reply);
      else this.running?.reject(new Failure(message.failure));
      this.finish();
    }
  }
}
