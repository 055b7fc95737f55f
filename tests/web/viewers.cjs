// Our own page, and Stryker's viewer on our report.
const assert = require("node:assert");
const fs = require("node:fs");
const { browse, folder } = require("./browser.cjs");

const read = (name) => JSON.parse(fs.readFileSync(`${folder}/whole/${name}`, "utf8"));
const { mutants, summary } = read("json");
const boundary = mutants.find((mutant) => mutant.replacement === ">");

browse(async (page, open) => {
  await open("report.html");
  assert.equal(await page.locator(".list tr").count(), summary.survived + summary.uncovered);
  assert.ok((await page.locator(".bar").count()) > 2);
  await page.click("#statuses .uncovered");
  await page.selectOption("#operator", "relational");
  assert.equal(await page.locator(".list tr").count(), 2);
  await page.keyboard.press("Escape");
  await page.click("h2#count");
  await page.keyboard.press("j");
  await page.waitForSelector("#detail .added");
  assert.equal(await page.locator(".marked").innerText(), ">=");
  assert.ok((await page.locator(".source").innerText()).includes("</script><img src=x"));
  assert.ok((await page.locator(".keyword").count()) > 0);
  assert.equal(await page.locator("img").count(), 0);

  await open(`report.html#mutant=${boundary.id}`);
  await page.waitForSelector(`#m${boundary.id}[aria-current]`);
  assert.ok((await page.locator("#detail .added").innerText()).includes("a > 1"));
  const ground = () => page.evaluate("getComputedStyle(document.body).backgroundColor");
  const light = await ground();
  await page.keyboard.press("t");
  assert.notEqual(await ground(), light);

  fs.writeFileSync(`${folder}/stryker.html`, '<meta charset="utf-8"><mutation-test-report-app></mutation-test-report-app>');
  await open("stryker.html#mutant/=a, <b>.py");
  const viewer = `${process.env.NODE_PATH}/mutation-testing-elements/dist/mutation-test-elements.js`;
  await page.addScriptTag({ path: viewer });
  await page.locator("mutation-test-report-app").evaluate((app, report) => (app.report = report), read("stryker"));
  const marked = page.locator(`span[data-mutant-id="${boundary.id}"], span[mutant-id="${boundary.id}"]`);
  assert.equal((await marked.first().textContent()).trim(), ">=");
});
