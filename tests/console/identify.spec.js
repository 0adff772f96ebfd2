import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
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

test("the microphone's sound is answered before the recording would end", async ({
  page,
  context,
  logged,
}) => {
  await page.goto(`${logged.url}/identify`);
  await context.grantPermissions(["microphone"]);
  const answered = page.waitForResponse(
    async (reply) => reply.url().includes("/live") && (await reply.json()).answer !== null,
  );
  await page.getByRole("button", { name: "Record from the microphone" }).click();
  const { answer } = await (await answered).json();
  expect(answer.duration_seconds).toBeLessThan(5);
  await expect(page.getByRole("heading", { name: "Castle" })).toBeVisible();
});

test("a recording of an unknown sound can be stopped early", async ({ page, context, service }) => {
  await service.startServer();
  await page.goto(`${await service.startConsole()}/identify`);
  await context.grantPermissions(["microphone"]);
  const last = page.waitForResponse(/last=true/);
  await page.getByRole("button", { name: "Record from the microphone" }).click();
  // From within the page, so that a slow machine cannot let the recording end first.
  await page.getByRole("button", { name: "Stop and identify" }).evaluate((stop) => {
    new stop.ownerDocument.defaultView.MutationObserver(() => stop.click()).observe(stop, {
      attributes: true,
    });
  });
  expect((await (await last).json()).answer.duration_seconds).toBeLessThan(10);
  await expect(page.getByRole("heading", { name: "No match" })).toBeVisible();
});

test("scans a whole file", async ({ page, logged, media }) => {
  await page.goto(`${logged.url}/identify`);
  await page.getByRole("link", { name: "Scan a whole file" }).click();
  await expect(page.getByText("Drop a file of any length here")).toBeVisible();
  await drop(page, { "mix.mp3": readFileSync(media.air) });
  await expect(page.getByRole("heading", { name: "2 uses in mix.mp3" })).toBeVisible();
  await expect(page.getByRole("row").nth(1)).toContainText("0:000:30Castle");
  await expect(page.getByRole("img", { name: /Where in the file/ }).locator("i")).toHaveCount(2);
  await drop(page, { "notes.mp3": "no audio" });
  await expect(page.getByRole("alert")).toContainText("audio");
});

test("the manual's example works from a site that is allowed, and from no other", async ({
  browser,
  logged,
  media,
}) => {
  const manual = readFileSync(new URL("../../docs/http.md", import.meta.url), "utf8");
  const example = /```js\n(.*?)```/s.exec(manual)[1];
  const site = createServer((_, reply) =>
    reply.setHeader("Content-Type", "text/html").end(`<script>${example}</script>`),
  );
  await once(site.listen(0, "127.0.0.1"), "listening");
  const page = await browser.newPage();
  try {
    const origin = `http://127.0.0.1:${site.address().port}`;
    const url = await logged.service.startConsole("--allow-origin", origin);
    const call = (at) =>
      page.evaluate(
        ([base, bytes]) => globalThis.identify(base, "token", new Blob([new Uint8Array(bytes)])),
        [at, [...readFileSync(media.clip)]],
      );
    await page.goto(origin);
    expect(await call(url)).toBe("Castle");
    await expect(call(logged.url)).rejects.toThrow(/Failed to fetch/);
    await page.goto(origin.replace("127.0.0.1", "localhost"));
    await expect(call(url)).rejects.toThrow(/Failed to fetch/);
  } finally {
    await page.close();
    site.close();
  }
});
