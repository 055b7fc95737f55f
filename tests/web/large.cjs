// With 50,000 mutants, the page draws only what is being looked at.
const assert = require("node:assert");
const { browse } = require("./browser.cjs");

browse(async (page, open) => {
  await open("report.html");
  assert.match(await page.locator("#count").innerText(), /^50000 of 50000/);
  assert.ok((await page.locator("*").count()) < 3000);
  await page.fill("#search", "p2/m17");
  assert.match(await page.locator("#count").innerText(), /^1000 of 50000/);
  await page.click(".list a");
  await page.waitForSelector("#detail .added");
  assert.equal(await page.locator(".pin").count(), 1000);
});
