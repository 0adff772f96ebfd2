import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, rows, test } from "./fixtures.js";

test("every page fits a phone, in either theme", async ({ page, logged }) => {
  await page.setViewportSize({ width: 360, height: 720 });
  await page.emulateMedia({ colorScheme: "dark" });
  await page.goto(`${logged.url}/nowhere`);
  await expect(page.getByText("There is no such page")).toBeVisible();
  const ready = {
    "On air": ".station .band",
    Timeline: "tbody",
    Plays: "tbody",
    Chart: "h1",
    Catalog: "tbody",
    Repeats: ".footnote",
    Identify: ".drop-zone",
  };
  for (const [name, part] of Object.entries(ready)) {
    await page.getByRole("navigation").getByRole("link", { name }).click();
    await expect(page).toHaveTitle(`${name} · Barkprint`);
    await expect(page.locator(part).first()).toBeVisible();
    for (const box of await page.locator("html, .table").all()) {
      expect(
        await box.evaluate((element) => element.scrollWidth - element.clientWidth),
        name,
      ).toBeLessThanOrEqual(0);
    }
  }
  await expect(page.locator("html")).toHaveCSS("color-scheme", "dark");
  await page.getByRole("button", { name: "Use the light theme" }).click();
  await page.reload();
  await expect(page.locator("html")).toHaveCSS("color-scheme", "light");
});

test("asks for a token, and offers only what its role allows", async ({ page, service, media }) => {
  const tokens = join(service.folder, "tokens");
  writeFileSync(tokens, "read reader-token\nadmin admin-token\n");
  await service.startServer("--tokens", tokens);
  service.json(["ingest", media.three], { token: "admin-token" });
  await page.goto(`${await service.startConsole()}/catalog`);
  const signIn = async (token) => {
    await page.getByLabel("Token").fill(token);
    await page.keyboard.press("Enter");
  };

  await signIn("wrong");
  await expect(page.getByRole("alert")).toHaveText("The server does not know this token.");
  await signIn("reader-token");
  await expect(page.getByText("Read only")).toBeVisible();
  await expect(page.locator(".drop-zone")).toBeHidden();
  await rows(page).click();
  await expect(page.getByRole("dialog").getByRole("button")).toHaveText(["×"]);
  await page.keyboard.press("Escape");

  await page.getByRole("button", { name: "Sign out" }).click();
  await signIn("admin-token");
  await expect(page.locator(".drop-zone")).toBeVisible();
  await page.context().clearCookies();
  await page.getByRole("link", { name: "Plays" }).click();
  await expect(page.getByRole("heading", { name: "Sign in" })).toBeVisible();
});
