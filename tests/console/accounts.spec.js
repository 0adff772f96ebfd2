import { expect, test } from "./fixtures.js";

import { writeFileSync } from "node:fs";
import { join } from "node:path";

async function signIn(page, url, token) {
  await page.context().clearCookies();
  await page.goto(url);
  await page.getByLabel("Token").fill(token);
  await page.getByRole("button", { name: "Sign in" }).click();
}

test("two customers who share a song each see that play, and nothing of the other", async ({
  page,
  media,
  service,
}) => {
  writeFileSync(join(service.folder, "tokens"), "admin boss\n");
  await service.startServer("--tokens", join(service.folder, "tokens"));
  const url = await service.startConsole();
  const tokens = {};
  await signIn(page, `${url}/access`, "boss");
  for (const name of ["north", "south"]) {
    await page.getByRole("button", { name: "Add an account" }).click();
    await page.getByRole("dialog").getByLabel("Name").fill(name);
    await page.getByRole("button", { name: "Add", exact: true }).click();
    await expect(page.getByRole("button", { name: `Remove ${name}` })).toBeVisible();
    await page.getByRole("button", { name: "Create a token" }).click();
    const dialog = page.getByRole("dialog");
    await dialog.getByLabel("Name").fill(`${name}-admin`);
    await dialog.getByLabel("Role").selectOption("admin");
    await dialog.getByLabel("Account").selectOption(name);
    await dialog.getByRole("button", { name: "Create", exact: true }).click();
    tokens[name] = await dialog.getByLabel("Token", { exact: true }).inputValue();
    await dialog.getByRole("button", { name: "Close" }).click();
    service.json(["ingest", media.two, "--id", "1", "--title", `Song of ${name}`], {
      token: tokens[name],
    });
  }
  service.json(["ingest", media.three, "--title", "Second of south"], { token: tokens.south });
  service.json(["monitor", media.air, "--station", "One", "--start-time", "2026-03-03T12:00:00Z"], {
    token: "boss",
  });

  for (const [name, other] of [
    ["north", "south"],
    ["south", "north"],
  ]) {
    await signIn(page, `${url}/catalog`, tokens[name]);
    await expect(page.getByRole("link", { name: "Access" })).toBeHidden();
    await expect(page.getByRole("button", { name: `Song of ${name}` })).toBeVisible();
    for (const path of [
      "/catalog",
      "/chart",
      "/timeline?station=One&day=2026-03-03",
      "/plays?from=2026-03-03&to=2026-03-03",
    ]) {
      await page.goto(url + path);
      await expect(page.locator("main")).toContainText(`Song of ${name}`);
      await expect(page.locator("body")).not.toContainText(other);
    }
    const [play] = service.json(["report", "--track", "1"], { token: tokens[name] });
    await page.goto(`${url}/plays?segment=${play.id}`);
    await expect(page.getByRole("dialog").getByRole("img").first()).toBeVisible();
    await expect(page.getByRole("dialog")).not.toContainText(other);
    await expect(page.getByRole("dialog").getByRole("button", { name: "Delete" })).toBeHidden();
  }

  await signIn(page, `${url}/access`, "boss");
  await expect(page.getByRole("region", { name: "Audit" })).toContainText("south-admintrack.added");
  await page.getByRole("button", { name: "Revoke north-admin" }).click();
  await page.getByRole("dialog").getByRole("button", { name: "Revoke", exact: true }).click();
  await expect(page.getByRole("region", { name: "Audit" })).toContainText("token.revoked");
  await signIn(page, url, tokens.north);
  await expect(page.getByRole("alert")).toContainText("does not know this token");
});
