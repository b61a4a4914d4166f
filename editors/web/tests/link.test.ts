import { deflateSync } from "node:zlib";
import { COMMUTE, expect, Playground, read, test } from "./playground";

function link(model: object): string {
  return `/#model=${deflateSync(JSON.stringify(model)).toString("base64url")}`;
}

test("a link takes the model and its options to another browser", async ({ app, page, browser }) => {
  const text = `// é😀\nconst RATE = 3;\n${COMMUTE.replace("rate 3", "rate RATE")}`;
  await app.write(text);
  await (await app.option("Constants")).fill("RATE=5");
  await app.button("Copy link").click();
  await expect(app.notice).toContainText("copied");
  const other = new Playground(await browser.newPage());
  await other.page.goto(await page.evaluate(() => navigator.clipboard.readText()));
  await expect(other.page.getByLabel("Constants")).toHaveValue("RATE=5");
  expect(await other.text()).toBe(text);
  expect(await other.solve()).toEqual(["4", "4"]);
  await other.page.close();
});

test("a reload keeps the text, even where it came from a link", async ({ app, page }) => {
  await page.goto(link({ text: COMMUTE }));
  await expect(app.editor).toContainText("home");
  await app.editor.press("ControlOrMeta+End");
  await page.keyboard.type("// mine");
  await page.reload();
  await app.idle();
  expect(await app.text()).toBe(`${COMMUTE}// mine`);
});

test("a link that is cut short, holds no model or is too large leaves the text alone", async ({ app, page }) => {
  await app.write(COMMUTE);
  const whole = link({ text: read("examples/thirds.wtg") });
  for (const address of [whole.slice(0, -10), "/#model=%", link({ text: 1 }), link({ text: " ".repeat(17 << 20) })]) {
    await page.goto(address);
    await expect(app.notice).toContainText("was not opened");
    await app.button("Dismiss").click();
  }
  expect(await app.text()).toBe(COMMUTE);
});

test("markup in a link's model stays text in every panel and picture", async ({ app, page }) => {
  const markup = `</text><img id="planted" src="planted.png">"]; &lt; \\N`;
  const escaped = markup.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  const text = read("examples/courier.xml")
    .replace("x &gt;= 9", `x /*${escaped}*/ &gt;= 9`)
    .replace("A&lt;&gt; Courier.delivered<", `A&lt;&gt; /*${escaped}*/ Courier.delivered<`)
    .replaceAll('"id1"', '"&lt;b&gt;&lt;planted/&gt;"')
    .replace(/<name[^>]*>bike<\/name>/, "");
  await page.goto(link({ name: markup, text }));
  await expect(page.locator("#name")).toHaveText(markup);
  await app.idle();
  await expect(app.drawing).toContainText("<b><planted/>");
  await app.solve();
  for (const tab of ["Play", "Values", "Controller"]) {
    await app.tab(tab);
    await expect(app.panel).toContainText("<b><planted/>");
    for (const image of await app.images()) expect(image).not.toMatch(/<(b|img|planted)\b/);
  }
  await (await app.option("Start")).fill(markup);
  await expect(app.problems).toContainText("error");
  await expect(page.locator("#planted, planted, #drawing :is(b, a, img, script)")).toHaveCount(0);
});
