// Calls to the console's routes.

import type { Station } from "./types";
import { zones } from "./zones";

export type Parameters = Record<string, string>;

export class ApiError extends Error {
  /** `status` is 0 where no reply came. */
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

/** The window gets this event when the server wants a token, or no longer takes the visitor's. */
export const SIGN_IN_NEEDED = "sign-in-needed";

const NO_REPLY = "the console does not answer: check that “barkprint console” is still running";
const PATIENCE_MILLISECONDS = 30_000;

/** For every route that reads or gives times. */
export function zoned(parameters: Parameters = {}): Parameters {
  return { ...parameters, default_time_zone: zones.viewer };
}

/** Leaves out empty parameters. */
export function urlOf(path: string, parameters: Parameters = {}): string {
  const query = new URLSearchParams(Object.entries(parameters).filter(([, value]) => value !== ""));
  return query.size > 0 ? `${path}?${query.toString()}` : path;
}

/** The API's path of one thing. */
export function pathOf(
  kind: "tracks" | "plays" | "stations" | "repeats" | "accounts" | "tokens",
  id: string,
): string {
  return `/v1/${kind}/${encodeURIComponent(id)}`;
}

function resultOf(path: string, status: number, body: string): unknown {
  let value: unknown;
  try {
    value = JSON.parse(body);
  } catch {
    throw new ApiError(status, `the console’s reply cannot be read (HTTP status ${status})`);
  }
  const { error } = value as { error?: string | null }; // A slow reply fails after its status has left.
  if (status === 200 && !error) return value;
  if (status === 401 && path !== "/api/sign-in") dispatchEvent(new Event(SIGN_IN_NEEDED));
  throw new ApiError(status, error ?? `HTTP status ${status}`);
}

async function call(path: string, parameters: Parameters, options: RequestInit): Promise<unknown> {
  const request = new AbortController();
  const abort = (): void => request.abort();
  options.signal?.throwIfAborted();
  options.signal?.addEventListener("abort", abort);
  // A change is waited for, since it would be made all the same.
  const timer = options.method ? undefined : setTimeout(abort, PATIENCE_MILLISECONDS);
  let response: Response;
  let body: string;
  try {
    response = await fetch(urlOf(path, parameters), {
      ...options,
      signal: request.signal,
    });
    clearTimeout(timer); // A reply that has begun may take longer.
    body = await response.text();
  } catch {
    options.signal?.throwIfAborted();
    throw new ApiError(0, request.signal.aborted ? "the server gave no answer in 30 s" : NO_REPLY);
  } finally {
    clearTimeout(timer);
    options.signal?.removeEventListener("abort", abort);
  }
  options.signal?.throwIfAborted();
  return resultOf(path, response.status, body);
}

/** Never returns once `signal` is aborted, so a late reply cannot overwrite a newer one. */
export async function get<Result>(
  path: string,
  parameters: Parameters,
  signal: AbortSignal,
): Promise<Result> {
  return (await call(path, parameters, { signal })) as Result;
}

export async function getStations(signal: AbortSignal): Promise<Station[]> {
  return (await get<{ stations: Station[] }>("/v1/stations", zoned(), signal)).stations;
}

export interface Batch<Row> {
  rows: Row[];
  /** Empty after the last batch. */
  next: string;
}

export async function getBatch<Row>(
  kind: "tracks" | "plays",
  parameters: Parameters,
  next: string,
  signal: AbortSignal,
): Promise<Batch<Row>> {
  type Reply = Record<typeof kind, Row[]> & { next_page_token: string };
  const page = await get<Reply>(`/v1/${kind}`, { ...parameters, page_token: next }, signal);
  return { rows: page[kind], next: page.next_page_token };
}

export async function send<Result>(
  method: "POST" | "PATCH" | "DELETE",
  path: string,
  parameters: Parameters = {},
  form: object = {},
): Promise<Result> {
  const body = method === "DELETE" ? null : JSON.stringify(form);
  return (await call(path, parameters, { method, body })) as Result;
}

export interface Upload {
  file: Blob;
  signal: AbortSignal;
  /** Gets the share that has been sent. */
  onProgress: (share: number) => void;
  /** With it, the reply is lines of JSON. This gets each as it comes, and the last is the result. */
  onLine?: (line: unknown) => void;
}

export async function upload<Result>(
  path: string,
  parameters: Parameters,
  { file, signal, onProgress, onLine }: Upload,
): Promise<Result> {
  signal.throwIfAborted();
  const request = new XMLHttpRequest(); // Unlike fetch, it reports an upload's progress.
  request.open("POST", urlOf(path, parameters));
  request.upload.onprogress = (event): void => onProgress(event.loaded / Math.max(event.total, 1));
  const lastLine = (): string => request.responseText.split("\n").at(-2) ?? "";
  request.onprogress = (): void => {
    if (onLine && lastLine()) onLine(JSON.parse(lastLine()));
  };
  signal.addEventListener("abort", () => request.abort());
  await new Promise((resolve) => {
    request.onloadend = resolve;
    request.send(file);
  });
  signal.throwIfAborted();
  if (request.status === 0) throw new ApiError(0, `the file cannot be read, or ${NO_REPLY}`);
  return resultOf(
    path,
    request.status,
    onLine && lastLine() ? lastLine() : request.responseText,
  ) as Result;
}

/** Sends a file, and saves the one that comes back. */
export async function exchange(
  path: string,
  parameters: Parameters,
  file: Blob,
  name: string,
): Promise<void> {
  const response = await fetch(urlOf(path, parameters), { method: "POST", body: file });
  if (!response.ok) resultOf(path, response.status, await response.text());
  const link = document.createElement("a");
  link.href = URL.createObjectURL(await response.blob());
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), PATIENCE_MILLISECONDS);
}
