import { COMMUTE, expect, read, test } from "./playground";

test("names are coloured by what they stand for, after wide characters too", async ({ app }) => {
  await app.write(`/* 😀é */ ${COMMUTE}`);
  await expect(app.editor.locator(".token-comment")).toHaveText(["/* 😀é */"]);
  await expect(app.editor.locator(".token-max")).toHaveText(["road", "road", "road"]);
  await expect(app.editor.locator(".token-clock")).toHaveText(["x", "x"]);
  await expect(app.editor.locator(".token-keyword").first()).toHaveText("clock");
});

test("a slip is underlined as it is typed, and its fix mends it", async ({ app, page }) => {
  const text = COMMUTE.replace("road -> work", "/* 😀 */ road -> work");
  await app.write(text.replace("-> work", "-> wrok"));
  await expect(app.problems).toContainText("wrok");
  await expect(app.editor.locator(".cm-lintRange-error")).toHaveText("wrok");
  await expect(page.locator("#drawing-status")).toContainText("errors");
  await app.problems.getByRole("button", { name: "work" }).click();
  await app.idle();
  await expect(app.problems).toHaveText("None found.");
  await expect(page.locator("#verdict")).toHaveText("class: divergent");
  expect(await app.text()).toBe(text);
});

test("a witness is told, explained and marked, and its repair makes the game divergent", async ({ app, page }) => {
  await app.example("one_clock.wtg");
  await expect(page.locator("#verdict")).toContainText("not-almost-divergent");
  await expect(app.problems).toContainText("start in l2 with x = 0");
  await expect(app.drawing.locator(".witness")).toHaveAttribute("aria-label", /^l1 -> l1, line 18:/);
  await app.button("W0301").click();
  await expect(app.problems.locator("pre")).toContainText("W0301: ");
  await app.button("require x >= 2 on l1 -> l1").click();
  await expect(page.locator("#verdict")).toHaveText("class: divergent");
  await expect(app.drawing.locator(".witness")).toHaveCount(0);
});

test("formatting is one step to undo, and keeps the cursor in its word", async ({ app, page }) => {
  const cramped = COMMUTE.replaceAll(" -> ", "->").replace(";\nmax", ";   max").replace(" <= ", "<=");
  await app.write(cramped);
  await app.part("road -> work, line 8").press("Enter");
  await page.keyboard.press("Shift+Alt+F");
  await expect(app.editor).toContainText("road -> work");
  expect(await page.evaluate(() => getSelection()?.toString())).toBe("road -> work");
  expect(await app.text()).toBe(COMMUTE);
  await app.editor.press("ControlOrMeta+z");
  expect(await app.text()).toBe(cramped);
});

test("a text with a syntax error is not formatted", async ({ app }) => {
  await app.write("min   a");
  await app.button("Format").click();
  await expect(app.notice).toContainText("until its syntax is mended");
  expect(await app.text()).toBe("min   a");
});

test("a file is saved under its name and with its line ends", async ({ app }) => {
  const text = COMMUTE.replaceAll("\n", "\r\n");
  await app.open("trip.wtg", Buffer.from(`\ufeff${text}`, "utf16le"));
  expect(await app.download("Save")).toEqual({ name: "trip.wtg", text });
  expect(await app.solve()).toEqual(["3", "3"]);
});

test("a file that is no text is refused, and the model stays", async ({ app }) => {
  await app.choose({ "program.wtg": Buffer.from("\x7fELF\x02\x01\x01\0\0\0\0\0") });
  await expect(app.notice).toContainText("not a text file");
  expect(await app.text()).toBe(read("examples/bakery.wtg"));
});

test("a dropped file takes the place of the text, which can be reopened", async ({ app, page }) => {
  await app.write(COMMUTE);
  const dataTransfer = await page.evaluateHandle((text) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([text], "dropped.xml"));
    return transfer;
  }, read("examples/courier.xml"));
  await app.editor.dispatchEvent("drop", { dataTransfer });
  await expect(page.getByLabel("Query", { exact: true })).toBeVisible();
  expect(await app.download("Save")).toEqual({ name: "dropped.xml", text: read("examples/courier.xml") });
  await app.button("Reopen").click();
  expect(await app.text()).toBe(COMMUTE);
});

test("a query is picked from a .q file, or written", async ({ app, page }) => {
  const model = "clock x; // Time.\nprocess P() { state a, b; init a; trans a -> b { guard x >= 2; }; }\nsystem P;\n";
  await app.choose({ "p.xta": model, "p.q": "E<> P.b\nE<> P.b && x < 1\n" });
  await expect(app.editor.locator(".token-comment")).toHaveText(["// Time."]);
  const query = page.getByLabel("Query", { exact: true });
  for (const [label, verdict] of [
    ["1. E<> P.b", "yes"],
    ["2. E<> P.b && x < 1", "no"],
  ] as const) {
    await query.selectOption({ label });
    await app.solve();
    await expect(app.panel.locator(".answer")).toContainText(`satisfied${verdict}`);
  }
  await query.selectOption({ label: "Write a query…" });
  await page.getByLabel("Your query").fill("E<> P.nowhere");
  await expect(app.problems).toContainText("in the query, at");
  await page.getByLabel("Your query").fill("control_t*(9, 0): A<> P.b");
  expect(await app.solve()).toEqual(["2", "2"]);
});
