import { expect, figure, ODD_STATION, saved, test, zoneOf } from "./fixtures.js";

test("checks a booking sheet, totals it and saves the verdicts", async ({ page, logged }) => {
  const { track } = logged.service
    .json(["report", "--kind", "play"])
    .find(({ track }) => track.title === "Castle");
  const row = (to, campaign) =>
    `"${ODD_STATION.replaceAll('"', '""')}",${track.id},2026-03-02,14:00,${to},${campaign},10.5`;
  const sheet = [
    "station,track,date,from,to,Campaign,Price",
    row("15:00", "<b>Spring"),
    row("14:10", "Summer"),
    row("soon", ""),
  ];
  await page.goto(`${logged.url}/bookings`);
  await page.getByLabel("Time zone").selectOption(await zoneOf(page));
  const choose = (text) =>
    page
      .locator("input[type=file]")
      .setInputFiles({ name: "a.csv", mimeType: "text/csv", buffer: Buffer.from(text) });
  await choose(sheet.join("\n"));
  await expect(page.getByRole("alert")).toContainText(/line 4.*soon/);
  await expect(figure(page, "Not heard by us")).toHaveText("1");
  await page.getByLabel("Totals by").selectOption("Campaign");
  await expect(page.getByRole("row", { name: /<b>Spring/ })).toContainText("10.50");
  const csv = await saved(page, page.getByRole("button", { name: "Download CSV" }));
  expect(csv).toMatch(/^\uFEFFbooking_line,status.*\n2,.*<b>Spring.*\n3,not_heard/);
  await page.getByRole("button", { name: "Castle" }).first().click();
  await expect(page.getByRole("dialog")).toContainText("Castle");
  await page.keyboard.press("Escape");
  await choose("no,table");
  await expect(page.getByRole("alert")).toContainText("no header row");
});
