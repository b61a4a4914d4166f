// The figures of docs/playground.md. WTGC names the command, and MODELS any files to time besides the examples.

import { spawnSync } from "node:child_process";
import { basename, resolve } from "node:path";
import { EXAMPLES, expect, type Playground, read, ROOT, test } from "./playground";
import { compressedBytes } from "./size";

const RUNS = 5;

function median(times: number[]): number {
  return times.toSorted((one, other) => one - other)[times.length >> 1] ?? NaN;
}

/** The milliseconds from a click on Solve to the answer. */
function timeSolving(app: Playground): Promise<number> {
  return app.panel.evaluate(
    (panel) =>
      new Promise<number>((done) => {
        const began = performance.now();
        const watcher = new MutationObserver(() => {
          if (panel.ariaBusy === "true") return;
          watcher.disconnect();
          done(performance.now() - began);
        });
        watcher.observe(panel, { attributeFilter: ["aria-busy"] });
        panel.querySelector("button")?.click();
      }),
  );
}

test("size, and the time until the first example is checked and drawn", async ({ browser }) => {
  const times = [];
  for (let run = 0; run < RUNS; run++) {
    const page = await browser.newPage();
    await page.goto("/", { waitUntil: "commit" });
    const isReady = () =>
      document.querySelector("#problems[aria-busy=false]") &&
      document.querySelector("#drawing svg") &&
      performance.now();
    times.push(Number(await (await page.waitForFunction(isReady)).jsonValue()));
    await page.close();
  }
  console.log(`${(compressedBytes() / 1e6).toFixed(2)} MB gzipped; ready after ${times.map(Math.round).join(", ")} ms`);
});

test("milliseconds to solve, against the command on one thread", async ({ app, page }) => {
  test.setTimeout(0);
  const examples = EXAMPLES.filter((name) => !name.startsWith("broken")).map((name) => `examples/${name}`);
  const rows: Record<string, object> = {};
  for (const path of [...examples, ...(process.env.MODELS?.split(" ") ?? [])]) {
    await app.open(basename(path), read(path));
    await page.reload();
    await app.idle();
    const [native, browser] = [[], []] as [number[], number[]];
    for (let run = 0; run < RUNS; run++) {
      const began = performance.now();
      const output = spawnSync(process.env.WTGC ?? "wtgc", [resolve(ROOT, path), "--json", "--threads", "1"]);
      if (output.error) throw output.error;
      native.push(performance.now() - began);
      browser.push(await timeSolving(app));
      const { value } = JSON.parse(String(output.stdout)) as { value: { lower: string; upper: string } };
      expect(await app.bounds(), path).toEqual([value.lower, value.upper]);
    }
    const [command, first = NaN, again] = [median(native), browser[0], median(browser.slice(1))];
    const figures = Object.entries({
      command,
      first,
      again,
      "first/command": first / command,
      "again/command": again / command,
    });
    rows[basename(path)] = Object.fromEntries(figures.map(([name, figure]) => [name, Number(figure.toFixed(1))]));
  }
  console.table(rows);
});
