import type { Page } from "@playwright/test";
import axe from "axe-core";
import { expect, test } from "./playground";

/** Presses Tab, and leaves the editor as its label says, until the focus is on what the selector names. */
async function tabTo(page: Page, selector: string) {
  for (let presses = 0; presses < 60; presses++) {
    if (await page.evaluate((it) => document.activeElement?.matches(it), selector)) return;
    await page.keyboard.press("Escape");
    await page.keyboard.press("Tab");
  }
  throw new Error(`Tab never gets to ${selector}`);
}

test("the keyboard alone picks an example, walks the drawing, and plays", async ({ app, page }) => {
  const { keyboard } = page;
  await tabTo(page, "#examples");
  await keyboard.type("thirds");
  await expect(page.locator("#name")).toHaveText("thirds.wtg");
  await app.idle();

  await tabTo(page, "#drawing [role=link]");
  await keyboard.press("End");
  await keyboard.press("Enter");
  await expect(page.locator(".cm-activeLine")).toContainText("l3 -> goal");

  await tabTo(page, "[role=separator][aria-orientation=vertical]");
  const width = async () => (await app.editor.boundingBox())?.width ?? NaN;
  const before = await width();
  await keyboard.press("ArrowRight");
  expect(await width()).toBeGreaterThan(before);

  await tabTo(page, "[role=tab]");
  await keyboard.press("ArrowRight");
  await keyboard.press("Enter");
  await app.idle();
  await tabTo(page, "[type=radio]");
  await keyboard.press("ArrowDown");
  await keyboard.press("Enter");
  await expect(app.panel.locator(".steps")).toContainText("l1 -> l3");
  await expect(app.button("Undo")).toBeFocused();
  await keyboard.press("Enter");
  await expect(app.panel.getByRole("radio")).toHaveCount(2);
  expect(await app.text()).not.toMatch(/^ {4}/m);
});

test("the theme follows the system until the other is chosen, which a reload keeps", async ({ app, page }) => {
  const [root, white] = [page.locator("html"), "rgb(255, 255, 255)"];
  await expect(root).toHaveCSS("background-color", white);
  await page.emulateMedia({ colorScheme: "dark" });
  await expect(root).not.toHaveCSS("background-color", white);
  await app.button("Switch to the light theme").click();
  await page.reload();
  await expect(root).toHaveCSS("background-color", white);
});

for (const [colorScheme, width] of [
  ["light", 1366],
  ["dark", 360],
] as const) {
  test(`each panel passes axe and fits the width: ${colorScheme}, ${width} pixels`, async ({ app, page }) => {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 768 });
    await app.example("two_clocks.wtg");
    await app.option("Constants");
    await app.solve();
    await page.evaluate(axe.source);
    for (const tab of ["Solve", "Play", "Values", "Controller"]) {
      await app.tab(tab);
      const { violations } = await page.evaluate<axe.AxeResults>("axe.run()");
      expect(
        violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`)),
        tab,
      ).toEqual([]);
      expect(await page.evaluate(() => document.documentElement.scrollWidth), tab).toBeLessThanOrEqual(width);
      expect(await app.panel.locator(".scroller").evaluate((it) => it.scrollWidth - it.clientWidth), tab).toBe(0);
    }
  });
}
