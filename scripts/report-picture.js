// Photographs a report, down to its equity curve, as docs/report.png.
import { execSync } from 'node:child_process';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';

const WIDTH = 1140;
const [report] = process.argv.slice(2);
if (!report) throw new Error('Give the path of the report.html that `axon demo --universe` wrote.');

const executablePath =
  process.env.AXON_CHROMIUM ?? execSync('command -v chromium', { encoding: 'utf8' }).trim();
const browser = await chromium.launch({
  executablePath,
  args: ['--disable-gpu', '--disable-lcd-text'],
});
try {
  const page = await browser.newPage({
    viewport: { width: WIDTH, height: 900 },
  });
  await page.goto(pathToFileURL(report).href);
  const { y, height } = await page
    .locator('figure', { hasText: 'Equity and drawdown' })
    .boundingBox();
  const clip = { x: 0, y: 0, width: WIDTH, height: y + height + 10 };
  await page.screenshot({ path: 'docs/report.png', fullPage: true, clip });
} finally {
  await browser.close();
}
