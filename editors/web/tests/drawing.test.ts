import { COMMUTE, expect, test } from "./playground";

test("the drawing follows the text, and a click on an edge goes to its line", async ({ app, page }) => {
  await app.write(COMMUTE);
  await expect(app.drawing.getByRole("link")).toHaveCount(5);
  await app.part("home -> road, line 8").getByText("x >= 1/2").click();
  await expect(app.editor).toBeFocused();
  await expect(page.locator(".cm-activeLine")).toHaveText("home -> road when x >= 1/2;");
  await app.write(`\n\n${COMMUTE}`);
  await expect(app.part("home -> road, line 10")).toBeVisible();
});

test("one automaton of a network can be drawn alone, and zoomed", async ({ app, page }) => {
  await app.example("train_gate.wtg");
  await expect(app.drawing.locator(".cluster")).toHaveText([/Train\[0\]/, /Train\[1\]/]);
  await expect(app.part("stop: Train[1].near -> stopped, line 24")).toContainText("x < 10");
  await page.getByLabel("Automaton to draw").selectOption("Train[1]");
  await expect(app.drawing.locator(".cluster")).toHaveText([/Train\[1\]/]);
  const width = async () => (await app.drawing.locator("svg").boundingBox())?.width ?? NaN;
  await app.button("Fit").click();
  const fitted = await width();
  await app.button("Zoom in").click();
  expect(await width()).toBeGreaterThan(fitted);
});

test("of many copies only the first is drawn, and a huge automaton not at all", async ({ app, page }) => {
  await app.write("automaton A[i in 0..199] { min a; min b; initial a; a -> b when i == 0; } target t when A[0].b;");
  await expect(page.locator("#drawing-status")).toHaveText("only the first copy of each");
  await expect(app.drawing.locator(".cluster")).toHaveCount(1);
  await app.write("for i in 0..299 { min a[i]; a[i] -> a[i + 1]; } target a[300]; initial a[0];");
  await expect(page.locator("#drawing-status")).toHaveText("too large to draw");
});
