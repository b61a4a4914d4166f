// The page as the tests drive it. Any test fails if a script throws, or if a request leaves the page's own files.

import { test as base, expect, type Locator, type Page } from "@playwright/test";
import { readdirSync, readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { resolve } from "node:path";

export { expect };

export const ROOT = resolve(import.meta.dirname, "../../..");
export const EXAMPLES = readdirSync(resolve(ROOT, "examples"));

export function read(path: string): string {
  return readFileSync(resolve(ROOT, path), "utf8");
}

/** Min leaves at time 1/2, and Max keeps her on the road until time 2: the value is 3. */
export const COMMUTE = `clock x <= 2;

min home rate 3;
max road rate 1;
target work;
initial home;

home -> road when x >= 1/2;
road -> work;
`;

export class Playground {
  readonly editor: Locator;
  readonly problems: Locator;
  readonly drawing: Locator;
  readonly panel: Locator;
  readonly notice: Locator;
  readonly value: Locator;

  constructor(readonly page: Page) {
    this.editor = page.locator(".cm-content");
    this.problems = page.locator("#problems");
    this.drawing = page.locator("#drawing");
    this.panel = page.getByRole("tabpanel");
    this.notice = page.locator("#notice");
    this.value = page.locator("#value");
  }

  button(name: string): Locator {
    return this.page.getByRole("button", { name, exact: true });
  }

  /** A location or an edge of the drawing, as in `home -> road, line 8`. */
  part(name: string): Locator {
    return this.drawing.getByRole("link", { name: `${name}:` });
  }

  async idle() {
    await expect(this.page.locator("#problems[aria-busy=false]")).toBeAttached();
    await expect(this.page.locator("[aria-busy=true]")).toHaveCount(0);
  }

  async example(name: string) {
    await this.page.getByLabel("Examples").selectOption(name);
    await this.idle();
  }

  async choose(files: Record<string, string | Buffer>) {
    const [chooser] = await Promise.all([this.page.waitForEvent("filechooser"), this.button("Open").click()]);
    await chooser.setFiles(
      Object.entries(files).map(([name, text]) => ({ name, mimeType: "text/plain", buffer: Buffer.from(text) })),
    );
  }

  async open(name: string, text: string | Buffer) {
    await this.choose({ [name]: text });
    await expect(this.page.locator("#name")).toHaveText(name);
    await this.idle();
  }

  async write(text: string) {
    await this.editor.press("ControlOrMeta+a");
    await this.page.keyboard.insertText(text);
    await this.idle();
  }

  async option(label: string): Promise<Locator> {
    if (await this.page.locator("#options").isHidden()) await this.page.locator("#show-options").click();
    return this.page.locator("#options").getByLabel(label);
  }

  async tab(name: string) {
    await this.page.getByRole("tab", { name }).click();
    await this.idle();
  }

  /** Returns the two bounds. */
  async solve(): Promise<(string | null)[]> {
    await this.page.keyboard.press("ControlOrMeta+Enter");
    await this.idle();
    return this.bounds();
  }

  async bounds(): Promise<(string | null)[]> {
    return this.value.evaluate((value) => ["data-lower", "data-upper"].map((name) => value.getAttribute(name)));
  }

  async move(text: string | RegExp, delay?: string) {
    await this.panel.getByRole("radio", { name: text }).check();
    if (delay !== undefined) await this.panel.getByRole("textbox", { name: "Delay" }).fill(delay);
    await this.button("Move").click();
    await this.idle();
  }

  async download(button: string): Promise<{ name: string; text: string }> {
    const [file] = await Promise.all([this.page.waitForEvent("download"), this.button(button).click()]);
    return { name: file.suggestedFilename(), text: await readFile(await file.path(), "utf8") };
  }

  /** All of it, since the editor draws only the lines that are seen. */
  async text(): Promise<string> {
    return (await this.download("Save")).text;
  }

  /** The SVG source of each plot or timeline that is shown. */
  async images(): Promise<string[]> {
    const sources = await this.panel
      .locator("img")
      .evaluateAll((all: HTMLImageElement[]) => Promise.all(all.map((image) => image.decode().then(() => image.src))));
    return sources.map(decodeURIComponent);
  }
}

export const test = base.extend<{ app: Playground }>({
  app: async ({ page, context, baseURL }, use) => {
    const faults: string[] = [];
    context.on("weberror", (error) => faults.push(error.error().message));
    context.on("console", (message) => {
      if (message.type() === "error") faults.push(message.text());
    });
    context.on("request", (request) => {
      if (![`${String(baseURL)}/`, "data:", "blob:"].some((start) => request.url().startsWith(start)))
        faults.push(request.url());
    });
    const app = new Playground(page);
    await page.goto("/");
    await app.idle();
    await use(app);
    expect(faults).toEqual([]);
  },
});
