import { execFileSync } from "node:child_process";
import { COMMUTE, expect, test } from "./playground";

test("a play refuses an illegal delay, ends with its weight, and is undone", async ({ app }) => {
  await app.write(COMMUTE);
  await app.tab("Play");
  const [present, steps] = [app.drawing.locator(".present"), app.panel.locator(".steps tbody tr")];
  await expect(present).toHaveAttribute("aria-label", /^road,/);
  await expect(app.drawing.locator(".picked")).toHaveAttribute("aria-label", /^road -> work,/);
  expect((await app.images()).join()).toContain("weight: 3/2 so far");

  await app.move("road -> work", "2");
  await expect(app.panel).toContainText("the delay must be in [0, 3/2]");
  await expect(steps).toHaveCount(2);

  await app.move("road -> work", "0.25");
  await expect(app.panel).toContainText("It weighs 7/4");
  await expect(present).toHaveAttribute("aria-label", /^work,/);
  expect((await app.images()).join()).toContain("weight: 7/4 in all");
  await steps.first().click();
  await expect(present).toHaveAttribute("aria-label", /^home,/);

  await app.button("Undo").click();
  await expect(present).toHaveAttribute("aria-label", /^road,/);
  await app.move("road -> work", "3/2");
  await expect(app.panel).toContainText("It weighs 3.");
});

test("Max's strategy punishes a slow start, and one person can play both sides", async ({ app, page }) => {
  await app.write(COMMUTE);
  await app.tab("Play");
  await page.getByLabel("Your side").selectOption({ label: "as Min, against Max's strategy" });
  await app.move("home -> road", "1");
  await expect(app.panel).toContainText("It weighs 4.");
  await page.getByLabel("Your side").selectOption({ label: "as both players" });
  await app.move("home -> road", "1");
  await app.move("road -> work", "0");
  await expect(app.panel).toContainText("It weighs 3.");
});

test("each automaton's location lights up, until the text changes", async ({ app, page }) => {
  await app.example("train_gate.wtg");
  await app.tab("Play");
  await expect(app.drawing.locator(".present")).toHaveText([/far/, /far/]);
  await app.editor.press("x");
  await expect(app.drawing.locator(".present")).toHaveCount(0);
  await expect(page.locator(".panel:not([hidden]) .body")).toHaveAttribute("inert");
});

test("a UPPAAL game is played on its drawing", async ({ app }) => {
  await app.example("courier.xml");
  await app.tab("Play");
  await expect(app.drawing.locator(".present")).toHaveAttribute("aria-label", /^Courier.bike,/);
  await expect(app.drawing.locator(".taken")).toHaveAttribute("aria-label", /^Courier.depot -> bike,/);
  await app.move("bike -> delivered", "10");
  await expect(app.panel).toContainText("It weighs 10.");
});

test("each state has its plot and its formulas", async ({ app, page }) => {
  await app.write(COMMUTE);
  await app.tab("Values");
  expect(await app.images()).toHaveLength(3);
  await page.getByLabel("Filter states").fill("road");
  await expect(app.panel.locator("figure")).toHaveText([/road.*(2 - x|-x \+ 2)/s]);
});

test("the controller is a table, and downloads as JSON, as C that compiles and as Python", async ({ app }) => {
  await app.example("thirds.wtg");
  await app.tab("Controller");
  await expect(app.panel).toContainText("weighs at most 43/3");
  await expect(app.panel.getByRole("row", { name: "in l0" })).toContainText("wait 4/3 - x, then take l0 -> l1");
  const json = await app.download("JSON");
  expect(json.name).toBe("thirds_min.json");
  expect(JSON.parse(json.text)).toMatchObject({ player: "min" });
  const { name, text } = await app.download("C");
  expect([name, text]).toEqual(["thirds_min.c", expect.stringContaining("ctl_decide")]);
  execFileSync("cc", ["-std=c99", "-fsyntax-only", "-x", "c", "-"], { input: text });
  expect((await app.download("Python")).text).toContain("A controller for thirds.wtg");
});

test("a game that Min cannot win has a strategy for Max only", async ({ app, page }) => {
  await app.write("max a; target t; initial a; a -> a; a -> t;");
  await app.tab("Controller");
  await expect(app.panel.getByRole("alert")).toContainText("no strategy of Min");
  await page.getByLabel("Whose strategy").selectOption("max");
  await expect(app.panel.getByRole("table")).toContainText("a -> a");
});
