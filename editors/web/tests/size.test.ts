import { expect, test } from "./playground";
import { compressedBytes } from "./size";

test("all of the page's files come to less than 3 MB compressed", () => {
  expect(compressedBytes()).toBeLessThan(3_000_000);
});
