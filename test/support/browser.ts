import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

export const chromiumPath = () =>
  process.env.CHROMIUM ??
  process.env.PATH.split(delimiter)
    .map((folder) => join(folder, 'chromium'))
    .find((file) => existsSync(file));

const OFFLINE = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-quic',
  '--disable-sync',
];

export async function launchBrowser() {
  const { chromium } = await import('playwright-core');
  return chromium.launch({ executablePath: chromiumPath(), args: OFFLINE });
}

/** The console of a lab. `troubles` gets each error of the page, and each request to another origin. */
export async function openConsole(t, httpUrl, { password = 'admin', sharedBrowser, ...options } = {}) {
  const browser = sharedBrowser ?? (await launchBrowser());
  if (!sharedBrowser) t.teardown(() => browser.close());
  const page = await browser.newPage({
    ignoreHTTPSErrors: true,
    httpCredentials: { username: 'admin', password },
    viewport: { width: 1024, height: 800 },
    ...options,
  });
  t.teardown(() => page.close());
  page.setDefaultTimeout(60_000);
  const troubles = [];
  page.on('pageerror', ({ message }) => troubles.push(message));
  page.on(
    'console',
    (message) => /Content Security|Trusted/.test(message.text()) && troubles.push(message.text()),
  );
  page.on('request', (request) => request.url().startsWith(httpUrl) || troubles.push(request.url()));
  await page.goto(httpUrl);
  return { page, troubles, panel: (name) => page.getByRole('region', { name, exact: true }) };
}
