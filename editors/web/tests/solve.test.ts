import { COMMUTE, EXAMPLES, expect, type Playground, read, test } from "./playground";

/** From the comments beside the queries. */
const UPPAAL = [
  ["courier.xml", ["12", "20", "8", "9"]],
  ["print_shop.xml", ["18", "33"]],
] as const;

/** Its value is 2/9, which iteration never reaches. */
async function solveForEver(app: Playground) {
  await app.open("halving.wtg", read("tests/models/halving.wtg"));
  await (await app.option("Precision")).fill("0");
  await app.button("Solve").click();
}

test("each example has the values that its heading states", async ({ app }) => {
  for (const name of EXAMPLES.filter((name) => name.endsWith(".wtg") && name !== "broken_commute.wtg")) {
    const answers = [...read(`examples/${name}`).matchAll(/^\/\/ Answer(?: with (.*))?: (\S+)$/gm)];
    expect(answers, name).not.toHaveLength(0);
    await app.example(name);
    for (const [line, flags = "", value] of answers) {
      const after = (flag: string) => [...flags.matchAll(new RegExp(`${flag} (\\S+)`, "g"))].map(([, word]) => word);
      await (await app.option("Constants")).fill(after("-D").join("; "));
      await (await app.option("Start")).fill(after("--at").join());
      expect(await app.solve(), `${name}: ${line}`).toEqual([value, value]);
    }
  }
});

test("each query of the UPPAAL examples has its value", async ({ app, page }) => {
  for (const [name, values] of UPPAAL) {
    await app.example(name);
    for (const [index, value] of values.entries()) {
      await page.getByLabel("Query", { exact: true }).selectOption({ index });
      expect(await app.solve(), `${name}, query ${index + 1}`).toEqual([value, value]);
    }
  }
});

test("bounds come live, the page works meanwhile, and Stop keeps them", async ({ app, page }) => {
  await solveForEver(app);
  await expect(app.value).toHaveText(/^\[0\.222\d*, 0\.222\d*\]$/);
  await app.button("N0303").click();
  await expect(app.problems.locator("pre")).toContainText("N0303: ");
  await app.button("Stop").click();
  await expect(app.panel.getByRole("status").first()).toContainText("Stopped after");
  const excess = (await app.bounds()).map((bound) => {
    const [numerator = "", denominator = "1"] = bound?.split("/") ?? [];
    return Math.sign(Number(9n * BigInt(numerator) - 2n * BigInt(denominator)));
  });
  expect(excess[0]).toBeLessThanOrEqual(0);
  expect(excess[1]).toBeGreaterThanOrEqual(0);
  await page.getByLabel("Precision").fill("1/100");
  await app.solve();
  await expect(app.panel).toContainText("Solved in");
});

test("opening another model ends the run and clears its bounds", async ({ app }) => {
  await solveForEver(app);
  await expect(app.button("Stop")).toBeVisible();
  await app.example("thirds.wtg");
  await expect(app.value).toHaveCount(0);
  expect(await app.solve()).toEqual(["43/3", "43/3"]);
});

test("running out of memory gives a message, and loses no text", async ({ app }) => {
  // It stands for 10,000 states, each with its own large array. The negative weight keeps it from the searches.
  const hungry = `var wide[50000]: bool = false; var n: 0..9999 = 0; min a; target t; initial a;
    a -> t when wide[n] weight -1; a -> a when n < 9999 set n = n + 1, wide[n] = true weight 1;`;
  await (await app.option("Memory limit")).selectOption("64");
  await app.write(hungry);
  await app.button("Solve").click();
  await expect(app.panel.getByRole("alert")).toContainText("out of memory, at the limit of 64 MB");
  expect(await app.text()).toBe(hungry);
  await app.write(COMMUTE);
  expect(await app.solve()).toEqual(["3", "3"]);
});

test("an answer is marked once the model has changed, and an unreadable option is named", async ({ app }) => {
  await app.solve();
  const mark = app.panel.getByText("the model has changed");
  await expect(mark).toBeHidden();
  await (await app.option("Threshold")).fill("1,5");
  await expect(mark).toBeVisible();
  await app.button("Solve").click();
  await expect(app.panel.getByRole("alert")).toContainText("cannot read the threshold");
  await expect(app.value).toHaveCount(0);
});
