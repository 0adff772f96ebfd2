import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { drop, expect, ODD_TITLE, rows, test } from "./fixtures.js";
import { cut } from "./programs.js";

test("dropped files are added, and a bad one does not stop the others", async ({
  page,
  service,
  media,
}) => {
  await service.startServer();
  await page.goto(`${await service.startConsole()}/catalog`);
  await expect(page.getByText("The catalog is empty")).toBeVisible();
  const fingerprint = join(service.folder, "two.bpf");
  service.json(["fingerprint", media.two, "--output", fingerprint]);

  await page.getByLabel("Add as").selectOption("jingle");
  await drop(page, {
    "notes.mp3": "no audio",
    "empty.wav": "",
    "Ü & co.wav": readFileSync(media.unknown),
    "two.bpf": readFileSync(fingerprint),
  });
  await expect(page.getByText("4 of 4 files done")).toBeVisible();
  await expect(page.locator(".jobs li")).toContainText([
    /audio.*Failed/,
    /empty.*Failed/,
    /Added/,
    /Added/,
  ]);
  await expect(rows(page)).toContainText([/two.*Jingle1:00/, /Ü & co.*Jingle0:10/]);

  await page.locator("input[type=file]").setInputFiles(media.two);
  await expect(page.locator(".jobs li").last()).toContainText("Already there");
  expect(service.json(["identify", media.clip])[0].matches[0].track.title).toBe("two");
});

test("edits a track, and deletes one only when that is confirmed", async ({
  page,
  service,
  stocked,
}) => {
  await page.goto(`${stocked}/catalog`);
  await page.getByRole("button", { name: "Castle" }).click();
  await page.getByLabel("Title").fill("x".repeat(20000));
  await page.getByRole("button", { name: "Save" }).click();
  await expect(page.getByRole("dialog").getByRole("alert")).toContainText("16384 bytes");
  await page.getByLabel("Title").fill("Château");
  await page.getByLabel("Artist").clear();
  await page.keyboard.press("Enter");
  await expect(page.getByRole("button", { name: "Château" })).toBeVisible();
  expect(service.json(["tracks", "list", "--type", "music"])).toMatchObject([
    { title: "Château", artist: null },
  ]);

  const question = page.getByRole("dialog", { name: "Delete this track?" });
  await page.getByRole("button", { name: ODD_TITLE }).click();
  await page.getByRole("button", { name: "Delete" }).click();
  await page.keyboard.press("Enter"); // The focus starts on Cancel.
  await expect(question).toBeHidden();
  expect(service.json(["tracks", "list"])).toHaveLength(2);
  await page.getByRole("button", { name: "Delete" }).click();
  await question.getByRole("button", { name: "Delete" }).click();
  await expect(rows(page)).toHaveText([/Château/]);
  expect(service.json(["tracks", "list"])).toHaveLength(1);
});

test("pages by title through more than one batch, jumps to a letter, and searches", async ({
  page,
  service,
}) => {
  await service.startServer();
  const fingerprint = join(service.folder, "short.bpf");
  service.json([
    "fingerprint",
    cut(join(service.folder, "short.wav"), [[2, 20, 3]]),
    "--output",
    fingerprint,
  ]);
  // Neither the ids nor the bytes of the titles are in the order that people expect.
  const titles = [...Array.from({ length: 260 }, (_, i) => `Track ${i + 1}.`), "zither", "Étude"];
  const lines = titles.map((title, i) => `short.bpf,id${9999 - i},${title}\n`);
  writeFileSync(join(service.folder, "list.csv"), `path,id,title\n${lines.join("")}`);
  service.json(["ingest", "--manifest", join(service.folder, "list.csv")]);

  await page.goto(`${await service.startConsole()}/catalog?page=4`);
  await expect(page.getByText("262 tracks")).toBeVisible();
  await expect(rows(page).first()).toContainText("Track 150.");
  for (const first of ["Track 200.", "Track 250."]) {
    await page.getByRole("button", { name: "Next" }).click();
    await expect(rows(page).first()).toContainText(first);
  }
  await expect(page.getByText("251–262 of 262")).toBeVisible();
  await expect(page.getByRole("button", { name: "Next" })).toBeDisabled();

  await page.getByRole("button", { name: "U", exact: true }).click();
  await page.reload();
  await expect(rows(page)).toHaveText([/zither/]);
  await page.getByLabel("Search").fill("TRACK 259");
  await expect(rows(page)).toHaveText([/Track 259\./]);
  await page.getByLabel("Search").fill("nothing like it");
  await expect(page.getByText("No track fits")).toBeVisible();
});

test("a track without peaks says so", async ({ page, service, media }) => {
  await service.startServer();
  service.json(["ingest", media.two]);
  const old = fileURLToPath(new URL("../fixtures/format1/late.bpf", import.meta.url));
  service.json(["ingest", old, "--title", "Old"]);
  await page.goto(`${await service.startConsole()}/catalog`);
  await expect(rows(page)).toHaveCount(2);
  await expect(rows(page).filter({ hasText: "no peaks" })).toHaveText([/Old/]);
  await page.getByRole("button", { name: "Old" }).click();
  await expect(page.getByText("Add its audio again")).toBeVisible();
});
