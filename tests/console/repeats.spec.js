import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, ODD_TITLE, rows, test } from "./fixtures.js";

test("finds unknown air that repeats, plays it, and names it", async ({ page, service, media }) => {
  await service.startServer();
  service.json(["ingest", media.two]);
  service.json(["ingest", media.three]);
  const record = ["--record", join(service.folder, "airchecks")];
  for (const hour of ["09", "10"]) {
    const start = ["--start-time", `2026-03-02T${hour}:00:00Z`];
    service.json(["monitor", "-", "--station", "One", ...start, ...record], {
      input: readFileSync(media.air),
    });
  }
  await page.goto(`${await service.startConsole(...record)}/repeats`);
  await expect(rows(page)).toHaveText([/One.*20:(19|20|21)$/]);

  await rows(page).click();
  const dialog = page.getByRole("dialog");
  await expect(dialog.getByLabel("Listen to").locator("option")).toHaveCount(2);
  await expect
    .poll(() => dialog.locator("audio").evaluate((audio) => audio.currentTime))
    .toBeGreaterThan(0.2);
  await dialog.getByLabel("Title").fill(ODD_TITLE);
  await dialog.getByRole("button", { name: "Add to the catalog" }).click();
  await expect(dialog).toContainText("with 2 past plays");
  await expect(page.getByText("Nothing unknown repeats")).toBeVisible();
  await dialog.getByRole("link", { name: "Show its plays" }).click();
  await expect(rows(page)).toContainText([ODD_TITLE, ODD_TITLE]);
  await expect(rows(page).first()).toContainText("Advert");
});
