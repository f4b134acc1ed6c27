import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import axe from 'axe-core';
import { expect } from 'vitest';

const SIZES = { small: { width: 900, height: 620 }, large: { width: 1440, height: 1000 } };
/** The smallest window, at 200% zoom. */
const ZOOMED = { width: 450, height: 310 };

const useTheme = (page, theme) =>
  page.evaluate((name) => {
    const before = document.documentElement.dataset.theme;
    document.documentElement.dataset.theme = name;
    return before;
  }, theme);

async function photograph(page, name, folder) {
  mkdirSync(folder, { recursive: true });
  const before = page.viewportSize();
  for (const [size, viewport] of Object.entries({ ...SIZES, zoomed: { width: 600, height: 400 } })) {
    await page.setViewportSize(viewport);
    for (const theme of ['light', 'dark']) {
      await useTheme(page, theme);
      await page.screenshot({ path: join(folder, `${name.replace(/\W+/g, '-')}.${size}.${theme}.png`) });
    }
  }
  if (before) await page.setViewportSize(before);
}

const violations = (page, options) =>
  page.evaluate(async (runOptions) => {
    const { violations: found } = await globalThis.axe.run(document, { resultTypes: ['violations'], ...runOptions });
    return found.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html}\n${node.failureSummary}`));
  }, options);

const overflow = (page) =>
  page.evaluate(() =>
    Math.max(...[...document.querySelectorAll('html, .scrolls')].map((box) => box.scrollWidth - box.clientWidth)),
  );

/**
 * Fails unless what the window shows passes every default axe rule, has enough contrast in the dark theme too, and
 * does not scroll sideways, also at 200% zoom. With QUORATE_SHOTS naming a folder, it saves screenshots there.
 */
export async function checkScreen(page, name) {
  await page.locator('.waiting').first().waitFor({ state: 'detached' });
  if (!(await page.evaluate(() => 'axe' in globalThis))) await page.evaluate(axe.source);
  const theme = await useTheme(page, 'light');
  if (process.env.QUORATE_SHOTS) await photograph(page, name, process.env.QUORATE_SHOTS);
  await useTheme(page, 'light');
  expect.soft(await violations(page, {}), `${name}, light`).toEqual([]);
  await useTheme(page, 'dark');
  expect.soft(await violations(page, { runOnly: ['color-contrast'] }), `${name}, dark`).toEqual([]);
  await useTheme(page, theme);
  expect.soft(await overflow(page), `${name} scrolls sideways`).toBe(0);
  const size = page.viewportSize();
  if (!size) return;
  await page.setViewportSize(ZOOMED);
  expect.soft(await overflow(page), `${name} scrolls sideways at 200%`).toBe(0);
  await page.setViewportSize(size);
}
