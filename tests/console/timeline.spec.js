import { readFileSync } from "node:fs";
import { expect, figure, ODD_STATION, ODD_TITLE, rows, saved, test, zoneOf } from "./fixtures.js";

const FIRST_DAY = "/timeline?station=One&day=2026-03-01";
const SECOND_DAY = "/timeline?station=One&day=2026-03-02";

test("shows the viewer's day, with the play that reaches in from the day before", async ({
  page,
  logged,
}) => {
  await page.goto(`${logged.url}/timeline?station=One`);
  await expect(page.getByLabel("Day", { exact: true })).toHaveValue("2026-03-02");
  await expect(rows(page)).toContainText([
    /23:59:40Castle/,
    /00:00:(09|10)Unknown music/,
    /Dead air/,
    ODD_TITLE,
  ]);
  await expect(figure(page, "Plays")).toHaveText("1");

  await page.getByRole("button", { name: "Previous day" }).click();
  await expect(rows(page)).toHaveText([/Castle/]);
  await page.getByRole("button", { name: "Previous day" }).click();
  await expect(page.getByText("Nothing is logged on this day")).toBeVisible();
  await page.goBack();
  await expect(rows(page)).toHaveText([/Castle/]);
});

test("zooms by wheel, button and key, and moves by dragging", async ({ page, logged }) => {
  await page.goto(logged.url + SECOND_DAY);
  const range = page.locator(".range");
  await page.getByRole("button", { name: "Whole day" }).click();
  await page.getByRole("button", { name: "Zoom in" }).click();
  await expect(range).toHaveText("06:00:00 – 18:00:00");
  await expect(page.getByText("Nothing is logged in this part of the day")).toBeVisible();
  await page.locator(".plot").press("+");
  await expect(range).toHaveText("09:00:00 – 15:00:00");

  const { x, y, width } = await page.locator(".plot").boundingBox();
  await page.mouse.move(x + width / 4, y + 50);
  await page.mouse.down();
  await page.mouse.move(x + (3 * width) / 4, y + 50, { steps: 3 });
  await page.mouse.up();
  await expect(range).toHaveText(/^0(5:59|6:00):\d\d – 1(1:59|2:00):\d\d$/);
  await page.mouse.wheel(0, 2000);
  await expect(range).toHaveText("The whole day");
});

test("a click opens a play, plays its aircheck and shows its evidence", async ({
  page,
  logged,
}) => {
  await page.goto(logged.url + SECOND_DAY);
  await page.locator(".block.advert").click();
  const dialog = page.getByRole("dialog", { name: ODD_TITLE });
  await expect(
    dialog.getByRole("img", { name: /One played (99|100)% of this recording.*UTC\+05:30/ }),
  ).toBeVisible();
  const audio = (name) => dialog.locator("audio").evaluate((element, key) => element[key], name);
  await expect.poll(() => audio("currentTime")).toBeGreaterThan(0.2);
  expect(await audio("duration")).toBeCloseTo(30, 0);

  const id = new URL(page.url()).searchParams.get("segment");
  const picture = `${logged.service.folder}/play.svg`;
  logged.service.json(["explain", "--play", id, "--time-zone", await zoneOf(page), "-o", picture]);
  expect(await saved(page, dialog.getByRole("button", { name: "Save the picture" }))).toBe(
    readFileSync(picture, "utf8"),
  );

  await page.reload();
  await expect(dialog).toBeVisible();
  await page.keyboard.press("Escape");
  await expect(page).toHaveURL(/timeline\?station=One&day=2026-03-02&view=[\d-]+$/);
});

test("the keyboard reaches every segment", async ({ page, logged }) => {
  await page.goto(logged.url + FIRST_DAY);
  await page.getByLabel("Station").selectOption(ODD_STATION);
  await page.getByRole("button", { name: "Go to the latest day" }).click();
  const plot = page.getByRole("application");
  for (const key of ["End", "ArrowLeft", "Enter"]) await plot.press(key);
  await expect(page.getByRole("dialog", { name: "Dead air" })).toContainText(
    "No aircheck of this time is kept",
  );
  await page.keyboard.press("Escape");
  await expect(plot).toBeFocused();
});
