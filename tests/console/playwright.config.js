import { defineConfig } from "@playwright/test";

export default defineConfig({
  outputDir: "../../build/console-tests",
  reporter: "list",
  forbidOnly: true,
  workers: 1,
  timeout: 120_000,
  expect: { timeout: 30_000 },
  use: {
    // Half an hour off UTC's hours, so that a time in the wrong zone cannot pass.
    timezoneId: "Asia/Kolkata",
    locale: "en-GB",
    screenshot: "only-on-failure",
  },
});
