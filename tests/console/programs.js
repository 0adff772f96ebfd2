// The real server, console and command line, on ports that the system picks.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, mkdtempSync, openSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";

const BIN =
  process.env.BARKPRINT_BIN ?? fileURLToPath(new URL("../../build/release/bin", import.meta.url));
const MUSIC = process.env.BARKPRINT_DEMO_MUSIC ?? "/usr/share/scummvm/drascula/audio";

/** Writes parts, each [song number or "silence", start, seconds], one after another. */
export function cut(path, parts, ...options) {
  const inputs = parts.flatMap(([song, start, seconds]) =>
    song === "silence"
      ? ["-f", "lavfi", "-t", seconds, "-i", "anullsrc"]
      : ["-ss", start, "-t", seconds, "-i", `${MUSIC}/track${song}.ogg`],
  );
  const joined = ["-filter_complex", `concat=n=${parts.length}:v=0:a=1`, "-ac", 1, "-ar", 22050];
  execFileSync(
    "ffmpeg",
    ["-v", "error", ...inputs, ...joined, "-map_metadata", -1, ...options, path].map(String),
  );
  return path;
}

export class Service {
  #children = [];
  #env = { ...process.env, BARKPRINT_TOKEN: "", BARKPRINT_SERVER: "127.0.0.1:0" };

  constructor(parent) {
    this.folder = mkdtempSync(join(parent, "service-"));
  }

  /** On the same port each time. */
  async startServer(...flags) {
    const listen = ["--listen", this.#env.BARKPRINT_SERVER, "--metrics-listen", "127.0.0.1:0"];
    this.server = this.start(
      "barkprintd",
      "--data",
      join(this.folder, "data"),
      ...listen,
      ...flags,
    );
    this.#env.BARKPRINT_SERVER = await said(this.server, /ready at (\S+:\d+)/);
  }

  /** Returns its URL, without the last slash. */
  async startConsole(...flags) {
    return said(
      this.start("barkprint", "console", "--listen", "127.0.0.1:0", ...flags),
      /is at (\S+)\/\n/,
    );
  }

  start(program, ...flags) {
    // Not a pipe, which would fill while `text` waits.
    const log = join(this.folder, `${this.#children.length}.log`);
    const stderr = openSync(log, "w");
    const child = spawn(join(BIN, program), flags, {
      env: this.#env,
      stdio: ["ignore", "ignore", stderr],
    });
    closeSync(stderr);
    child.messages = () => readFileSync(log, "utf8");
    this.#children.push(child);
    return child;
  }

  text(flags, { input, token = "" } = {}) {
    const env = { ...this.#env, BARKPRINT_TOKEN: token };
    return execFileSync(join(BIN, "barkprint"), flags, {
      env,
      input,
      encoding: "utf8",
      stdio: "pipe",
      timeout: 120_000,
    });
  }

  json(flags, options) {
    return this.text([...flags, "--format", "json"], options)
      .split("\n")
      .filter(Boolean)
      .map((line) => JSON.parse(line));
  }

  async stop() {
    for (const child of this.#children.reverse()) await stop(child);
  }
}

export async function stop(child) {
  if (child.exitCode !== null || child.signalCode !== null) return;
  child.kill();
  await once(child, "exit");
}

async function said(child, pattern) {
  while (!pattern.test(child.messages())) {
    if (child.exitCode !== null) throw new Error(child.messages());
    await sleep(20);
  }
  return pattern.exec(child.messages())[1];
}
