import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test as base, expect } from "@playwright/test";
import { cut, Service } from "./programs.js";

export { expect };

// Names that would run, or break a URL or a spreadsheet, if they were not kept as text.
export const ODD_TITLE = "=<img src=x onerror=alert(1)> & “Ünï”";
export const ODD_STATION = "<b>Rock & Roll</b> 100%+/?#";

function stock(service, media) {
  service.json(["ingest", media.two, "--title", "Castle", "--artist", "Alcachofa Soft"]);
  service.json(["ingest", media.three, "--title", ODD_TITLE, "--type", "advert"]);
}

export const test = base.extend({
  media: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads the pattern.
    async ({}, use) => {
      const folder = mkdtempSync(join(tmpdir(), "barkprint-console-"));
      const file = (name, ...parts) => cut(join(folder, name), parts);
      await use({
        folder,
        two: file("two.wav", [2, 0, 60]),
        three: file("three.wav", [3, 0, 30]),
        unknown: file("unknown.wav", [9, 20, 10]),
        clip: file("clip.wav", [2, 20, 20]),
        air: file("air.mp3", [2, 10, 30], [9, 20, 20], ["silence", 0, 10], [3, 0, 30]),
      });
      rmSync(folder, { recursive: true });
    },
    { scope: "worker", timeout: 120_000 },
  ],

  launchOptions: [
    async ({ media }, use) => {
      await use({
        executablePath: process.env.BARKPRINT_CHROMIUM ?? "/usr/bin/chromium",
        args: [
          "--use-fake-device-for-media-stream",
          `--use-file-for-fake-audio-capture=${media.clip}`,
        ],
      });
    },
    { scope: "worker" },
  ],

  /** A log that tests only read. In India, "One" airs across midnight, from 1 to 2 March. */
  logged: [
    async ({ media }, use) => {
      const service = new Service(media.folder);
      try {
        await service.startServer();
        stock(service, media);
        const record = ["--record", join(service.folder, "airchecks")];
        const monitor = (station, time, ...flags) =>
          service.json(["monitor", "-", "--station", station, "--start-time", time, ...flags], {
            input: readFileSync(media.air),
          });
        monitor("One", "2026-03-01T18:29:40Z", ...record);
        monitor(ODD_STATION, "2026-03-02T09:00:00Z");
        await use({ service, url: await service.startConsole(...record) });
      } finally {
        await service.stop();
      }
    },
    { scope: "worker", timeout: 120_000 },
  ],

  /** A service of the test's own, with nothing started. */
  service: async ({ media }, use) => {
    const service = new Service(media.folder);
    await use(service);
    await service.stop();
  },

  /** The URL of a console for `service`, whose server has the two tracks. */
  stocked: async ({ service, media }, use) => {
    await service.startServer();
    stock(service, media);
    await use(await service.startConsole());
  },

  /** Every test fails on an error in the page, a breach of its policy, or a request elsewhere. */
  page: async ({ page }, use) => {
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => {
      if (message.text().includes("Content Security Policy")) faults.push(message.text());
    });
    page.on("request", (request) => {
      if (!/^(https?:\/\/127\.0\.0\.1:|blob:|data:)/.test(request.url()))
        faults.push(request.url());
    });
    await use(page);
    expect(faults).toEqual([]);
  },
});

/** Browsers differ in what they call India's. */
export function zoneOf(page) {
  return page.evaluate(() => Intl.DateTimeFormat().resolvedOptions().timeZone);
}

export function rows(page) {
  return page.locator("tbody tr");
}

export function figure(page, name) {
  return page.locator(".figures > div", { hasText: name }).locator("dd");
}

export async function saved(page, control) {
  const [download] = await Promise.all([page.waitForEvent("download"), control.click()]);
  return readFileSync(await download.path(), "utf8");
}

/** Drops files, given by name and content, on the page. */
export async function drop(page, files) {
  const encoded = Object.entries(files).map(([name, bytes]) => [
    name,
    Buffer.from(bytes).toString("base64"),
  ]);
  const dataTransfer = await page.evaluateHandle((entries) => {
    const transfer = new DataTransfer();
    for (const [name, text] of entries) {
      transfer.items.add(
        new File([Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0))], name),
      );
    }
    return transfer;
  }, encoded);
  await page.locator(".drop-zone").dispatchEvent("drop", { dataTransfer });
}
