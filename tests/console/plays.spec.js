import { expect, figure, ODD_STATION, ODD_TITLE, rows, saved, test, zoneOf } from "./fixtures.js";

test("filters by the viewer's dates, station and track, and keeps the filter in the URL", async ({
  page,
  logged,
}) => {
  await page.goto(`${logged.url}/plays`);
  await expect(page).toHaveURL(/from=2026-03-02&to=2026-03-02/);
  await expect(rows(page)).toContainText([ODD_TITLE, "Castle", ODD_TITLE]);
  await page.getByLabel("Dates").selectOption("All dates");
  await expect(figure(page, "Plays")).toHaveText("4");
  await expect(figure(page, "Airtime")).toHaveText("2 min");

  await page.getByLabel("Station").selectOption(ODD_STATION);
  await page.getByLabel("Track").fill("ALCACHOFA");
  await expect(rows(page)).toHaveText([/14:30:00.*Castle/]);
  await page.reload();
  await expect(rows(page)).toHaveText([/14:30:00.*Castle/]);
  await expect(page.getByLabel("Station")).toHaveValue(ODD_STATION);
  await expect(figure(page, "Plays")).toHaveText("1");

  await page.getByLabel("Last day").fill("2026-03-01");
  await expect(page.getByText("No play fits this filter")).toBeVisible();
  await page.getByLabel("First day").fill("2026-03-05");
  await expect(page.getByRole("alert")).toHaveText("The last day is before the first.");
  await page.goto(`${logged.url}/plays?from=2026-02-30`);
  await expect(page.getByRole("alert")).toContainText("“2026-02-30”");
});

test("totals by track and by station agree with the report", async ({ page, logged }) => {
  await page.goto(`${logged.url}/plays?by=station`);
  const report = logged.service.json(["report", "--by", "station"]);
  await expect(rows(page).locator("td:nth-child(1)")).toHaveText(
    report.map(({ station }) => station),
  );
  await expect(rows(page).locator("td:nth-child(2)")).toHaveText(
    report.map(({ plays }) => String(plays)),
  );
  await expect(rows(page).locator("td:nth-child(4)")).toHaveText(
    report.map(({ music_share }) => `${Math.round(100 * music_share)}%`),
  );

  await page.getByRole("button", { name: "By track" }).click();
  await page.getByRole("table").getByRole("link", { name: "Castle" }).click();
  await expect(page.locator(".chip")).toContainText("Only Castle");
  await expect(rows(page)).toHaveText([/Castle/, /Castle/]);
  await rows(page).first().click();
  await expect(
    page.getByRole("dialog").getByRole("img", { name: /Logged play: Castle/ }),
  ).toBeVisible();
});

test("a proof holds the plays of one campaign", async ({ page, logged }) => {
  await page.goto(`${logged.url}/plays?dates=all`);
  const filterBy = async (text) => {
    await page.getByLabel("Field").fill(text);
    await page.getByLabel("Field").press("Enter");
  };
  const proof = () => saved(page, page.getByRole("link", { name: "Download a proof" }));
  await filterBy("Campaign");
  await expect(page.getByRole("alert")).toContainText("Campaign=Spring");
  await filterBy("Campaign="); // No track has the field.
  await expect(figure(page, "Plays")).toHaveText("4");
  expect(await proof()).toContain("<strong>4 airings");
  await filterBy("Campaign=Spring");
  await expect(figure(page, "Plays")).toHaveText("0");
  expect(await proof()).toContain("<strong>0 airings");
});

test("the CSV file is the report's", async ({ page, logged }) => {
  await page.goto(`${logged.url}/plays?from=2026-03-02&to=2026-03-02`);
  const csv = await saved(page, page.getByRole("link", { name: "Download CSV" }));
  const day = ["--from", "2026-03-02", "--to", "2026-03-02", "--time-zone", await zoneOf(page)];
  expect(csv).toBe(
    `\uFEFF${logged.service.text(["report", "--kind", "play", "--format", "csv", ...day])}`,
  );
  expect(csv).toContain(`'${ODD_TITLE}`);
});

test("draws the plays over time, and the most played", async ({ page, logged }) => {
  await page.goto(`${logged.url}/plays?from=2026-03-02&to=2026-03-02`);
  const hours = page.getByRole("figure", { name: /Plays by hour/ }).getByRole("img");
  await expect(hours).toHaveCount(24);
  await expect(hours.nth(14)).toHaveAccessibleName(/14:00: [1-3] play/);
  const ranking = page.getByRole("figure", { name: "Most played" });
  await expect(ranking.locator("li")).toHaveText([/2$/, /^Castle1$/]);
  await page.getByLabel("Dates").selectOption("All dates");
  await expect(page.getByRole("figure", { name: /Plays by day/ })).toBeVisible();
  await ranking.getByRole("link", { name: "Castle" }).click();
  await expect(page.locator(".chip")).toContainText("Only Castle");
});
