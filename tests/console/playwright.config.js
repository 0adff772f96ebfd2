import { defineConfig } from "@playwright/test";

export default defineConfig({
  outputDir: "../../build/console-tests",
  reporter: "list",
  forbidOnly: true,
  workers: 1,
  timeout: 180_000,
  expect: { timeout: 60_000 },
  use: {
    // Half an hour off UTC's hours, so that a time in the wrong zone cannot pass.
    timezoneId: "Asia/Kolkata",
    locale: "en-GB",
    screenshot: "only-on-failure",
  },
});
