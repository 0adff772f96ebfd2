// Office work that spans pages: zones, corrections, sheets and late spots.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { drop, expect, figure, ODD_TITLE, rows, test } from "./fixtures.js";
import { cut } from "./programs.js";

const NOWHERE = "http://127.0.0.1:9/live";

/** "One" is in Berlin, and airs in the second 02:30 of a clock change. */
function logInBerlin(service, media) {
  service.json(["monitor", media.air, "--station", "One", "--start-time", "2026-10-25T01:30:00Z"]);
  service.json(["stations", "add", "One", NOWHERE, "--time-zone", "Europe/Berlin"]);
}

async function moveStart(page, time) {
  const top = page.getByRole("dialog").last();
  await top.getByRole("button", { name: "Correct" }).click();
  await top.getByLabel("Start").fill(time);
  await top.getByRole("button", { name: "Save" }).click();
  await expect(page.getByRole("dialog")).toHaveCount(0);
}

test("a correction keeps its hour and the zoom, and Back closes a play", async ({
  page,
  service,
  stocked,
  media,
}) => {
  logInBerlin(service, media);
  await page.goto(`${stocked}/timeline`);
  await expect(page.getByText("in Europe/Berlin time")).toBeVisible();
  await expect(figure(page, "Not heard")).toHaveText("24 h 59 min");
  await page.getByRole("button", { name: "Zoom out" }).click();
  const range = page.locator(".strip-tools > :first-child");
  const zoomed = await range.textContent();
  await rows(page).first().click();
  await expect(page.getByRole("dialog")).toContainText("Confidence");
  await page.goBack();
  await expect(page.getByRole("dialog")).toHaveCount(0);

  await rows(page).first().click();
  await moveStart(page, "2026-10-25T02:30:02");
  await expect(rows(page).nth(1)).toHaveText(/02:30:02.*Castle.*Corrected/);
  await expect(range).toHaveText(zoomed);
  await rows(page).nth(1).click();
  await expect(page.getByRole("dialog")).toContainText("Edited");
  await expect(page.getByRole("dialog")).not.toContainText("Confidence");

  await page.goto(`${stocked}/plays`);
  await expect(rows(page).first()).toContainText("02:30:02");
  await page.getByLabel("Time zone").selectOption("UTC");
  await expect(rows(page).first()).toContainText("01:30:02");
});

test("a booking sheet names its faults, and outlasts a correction", async ({
  page,
  service,
  stocked,
  media,
}) => {
  logInBerlin(service, media);
  const [{ id }] = service.json(["tracks", "list", "--search", "Castle"]);
  const sheet = (...lines) => ["station,track,date,from,to,Price", ...lines].join("\n");
  await page.goto(`${stocked}/bookings`);
  await drop(page, { "a.csv": sheet(`One,${id},10/11/2026,02:00,03:00,1`) });
  await expect(page.getByRole("alert")).toContainText(/line 2.*Day first/);

  const lines = [`One,${id},2026-10-25,02:00,03:00,10`, `One,${id},2026-10-26,02:00,03:00,TBC`];
  await drop(page, { "autumn.csv": sheet(...lines) });
  await page.getByLabel("Percent that must air").fill("150");
  await page.keyboard.press("Tab");
  await expect(page.getByRole("alert")).toContainText("Percent that must air");
  await page.getByLabel("Percent that must air").fill("40");
  await page.keyboard.press("Tab");
  await page.getByLabel("Totals by").selectOption("date");
  const totals = [/All together.*No sum/, /2026-10-25.*10\.00/, /2026-10-26.*No sum/];
  await expect(rows(page)).toContainText(totals);
  await page.getByRole("button", { name: "Castle" }).click();
  await moveStart(page, "2026-10-25T02:30:02");
  await expect(page.getByText("autumn.csv, with times in Europe/Berlin")).toBeVisible();
  await expect(figure(page, /^Aired\d/)).toHaveText("1");
  await page.setViewportSize({ width: 390, height: 800 });
  await expect(page.locator(".booked").first()).toBeVisible();
});

test("fields are added to a drop and to a track, and a late spot finds its airings", async ({
  page,
  service,
  stocked,
  media,
}) => {
  logInBerlin(service, media);
  await page.goto(`${stocked}/catalog`);
  await page.getByLabel("Add as").selectOption("advert");
  await page.getByRole("button", { name: "Add a field" }).click();
  await page.getByLabel("Field name").fill("Advertiser");
  await page.getByLabel("Field value").fill("Café Zoë");
  const spot = cut(join(service.folder, "new.wav"), [[9, 20, 20]]);
  await drop(page, { "spots/new.wav": readFileSync(spot), "spots/cover.jpg": "JFIF" });
  await expect(page.getByText("2 of 2 files done: 1 skipped, 1 added")).toBeVisible();
  await expect(page.getByText("Looking for the past airings of 1 new spot")).toBeVisible();
  await expect(page.getByText("Looking for the past airings")).toBeHidden();
  expect(service.json(["report", "--field", "Advertiser=Café Zoë"])).toHaveLength(1);

  await page.getByLabel("Search").fill("zoe cafe");
  await expect(rows(page)).toHaveText([/new/]);
  await rows(page).click();
  const dialog = page.getByRole("dialog");
  await dialog.getByRole("button", { name: "Add a field" }).click();
  await dialog.getByLabel("Field name").fill("Campaign");
  await dialog.getByLabel("Field value").fill("Spring");
  await dialog.getByRole("button", { name: "Save" }).click();
  await expect(dialog).toHaveCount(0);
  expect(service.json(["tracks", "list", "--search", "spring"])).toHaveLength(1);

  await page.getByRole("button", { name: "Look back" }).click();
  await dialog.getByLabel("From this day on").fill("2026-10-25");
  await dialog.getByRole("button", { name: "Search" }).click();
  await expect(page.getByText("Found 0 new plays in 2 min of kept air.")).toBeVisible();
});

test("a part of a repeat is named, unless another person was quicker", async ({
  page,
  service,
  stocked,
  media,
}) => {
  for (const hour of ["09", "10"]) {
    const start = ["--start-time", `2026-03-02T${hour}:00:00Z`];
    service.json(["monitor", media.air, "--station", "One", ...start]);
  }
  await page.goto(`${stocked}/repeats`);
  await rows(page).click();
  const dialog = page.getByRole("dialog");
  await dialog.getByLabel("Title").fill("First half");
  await dialog.getByText("Name only a part").click();
  await dialog.getByLabel("off its end").fill("10");
  await dialog.getByRole("button", { name: "Add to the catalog" }).click();
  await expect(dialog).toContainText("with 2 past plays");
  await page.keyboard.press("Escape");
  await expect(rows(page)).toHaveText([/0:(09|10|11)$/]);

  await rows(page).click();
  service.json(["repeats", "name", service.json(["repeats", "list"])[0].id, "--title", ODD_TITLE]);
  await dialog.getByLabel("Title").fill("Second half");
  await dialog.getByRole("button", { name: "Add to the catalog" }).click();
  await expect(dialog.getByRole("alert")).toContainText(`named meanwhile, as "${ODD_TITLE}"`);
});

test("a new station is checked, is connecting, and is named when it is removed", async ({
  page,
  service,
  stocked,
}) => {
  const worker = service.start("barkprint", "monitor", "--managed");
  await expect.poll(worker.messages).toContain("working as");
  await page.goto(stocked);
  const top = page.getByRole("dialog").last();
  await page.getByRole("button", { name: "Add a station" }).click();
  await expect(top.locator("datalist option[value='Europe/Berlin']")).toHaveCount(1);
  const save = async (name, url) => {
    await top.getByLabel("Name", { exact: true }).fill(name);
    await top.getByLabel("URLs").fill(url);
    await top.getByRole("button", { name: "Save" }).click();
  };
  await save("One", "http://");
  await expect(top.getByRole("alert")).toContainText("needs a host");
  await save("..", NOWHERE);
  await expect(top.getByRole("alert")).toContainText("name");
  await save("One", "udp://127.0.0.1:39217?localaddr=127.0.0.1"); // Nothing comes, and nothing fails.
  await expect(page.getByRole("article")).toContainText("Connecting");
  await page.getByRole("button", { name: "Edit One" }).click();
  await top.getByRole("button", { name: "Remove" }).click();
  await expect(top.getByRole("heading")).toHaveText("Remove “One”?");
});
