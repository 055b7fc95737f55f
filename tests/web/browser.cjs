// Opens a page of the test's folder in headless Chromium, and fails on any error or request.
const assert = require("node:assert");
const { execSync } = require("node:child_process");
const path = require("node:path");
const { chromium } = require("playwright-core");

const folder = path.resolve(process.argv[2]);

async function browse(visit) {
  const browser = await chromium.launch({
    executablePath: execSync("command -v chromium", { encoding: "utf8" }).trim(),
    args: ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"],
  });
  try {
    const page = await browser.newPage({ viewport: { width: 1280, height: 720 }, offline: true });
    page.setDefaultTimeout(120_000);
    const problems = [];
    page.on("pageerror", (error) => problems.push(error));
    page.on("dialog", (dialog) => problems.push(dialog.message()));
    page.on("request", (request) => /^(file|data):/.test(request.url()) || problems.push(request.url()));
    await visit(page, (name) => page.goto(`file://${folder}/${name}`));
    assert.deepEqual(problems, []);
  } finally {
    await browser.close();
  }
}

module.exports = { browse, folder };
