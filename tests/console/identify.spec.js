import { readFileSync } from "node:fs";
import { drop, expect, test } from "./fixtures.js";

test("answers a dropped clip, an unknown one and a file that is no audio", async ({
  page,
  logged,
  media,
}) => {
  await page.goto(`${logged.url}/identify`);
  await drop(page, { "<i>clip.wav": readFileSync(media.clip) });
  await expect(page.getByRole("heading", { name: "Castle" })).toBeVisible();
  await expect(page.locator(".facts")).toContainText("The clip starts at0:20");
  const picture = page.getByRole("img", { name: /“<i>clip.wav” is this recording from 0:20/ });
  await expect(picture).toContainText(/Modulation \(Hz\).*Frequency \(Hz\).*Agreement over time/s);

  await page.locator("input[type=file]").setInputFiles(media.unknown);
  await expect(
    page.getByRole("img", { name: /No match.*The closest candidate was.*It scores/ }),
  ).toBeVisible();
  await page.getByRole("button", { name: "Search harder" }).click();
  await expect(page.getByRole("heading", { name: "No match" })).toBeVisible();
  await expect(page.getByRole("button", { name: "Search harder" })).toBeHidden();

  await drop(page, { "notes.mp3": "no audio" });
  await expect(page.getByRole("alert")).toContainText("audio");
});

test("identifies what the microphone hears", async ({ page, context, logged }) => {
  await page.goto(`${logged.url}/identify`);
  await context.grantPermissions([]);
  await page.getByRole("button", { name: "Record from the microphone" }).click();
  await expect(page.getByRole("alert")).toContainText("may not use the microphone");

  await context.grantPermissions(["microphone"]);
  await page.getByRole("button", { name: "Record from the microphone" }).click();
  await expect(page.getByRole("heading", { name: "Castle" })).toBeVisible();
});

test("a recording can be stopped early", async ({ page, context, logged }) => {
  await page.goto(`${logged.url}/identify`);
  await context.grantPermissions(["microphone"]);
  await page.getByRole("button", { name: "Record from the microphone" }).click();
  // From within the page, so that a slow machine cannot let the recording end first.
  const stopped = page.getByRole("button", { name: "Stop and identify" }).evaluate((stop) =>
    new Promise((resolve) => {
      const bar = stop.ownerDocument.querySelector("progress[aria-label=Recorded]");
      const watcher = new stop.ownerDocument.defaultView.MutationObserver(() => {
        if (bar.value < 6) return;
        watcher.disconnect();
        stop.click();
        resolve(bar);
      });
      watcher.observe(bar, { attributes: true });
    }).then((bar) => new Promise((resolve) => setTimeout(() => resolve(bar.value), 1500))),
  );
  await expect(page.getByRole("heading", { name: "Castle" })).toBeVisible();
  expect(await stopped).toBeLessThan(7);
});
