// Days and clocks in any time zone.

export type Time = string | number | Date;

const DAY_MILLISECONDS = 86_400_000;

export const zones = {
  /** The browser's. It stands in for the stations that have none. */
  viewer: Intl.DateTimeFormat().resolvedOptions().timeZone,
  /** Of the page that is shown, for the times that bring none of their own. */
  page: "UTC",
};

export function formatter(
  options: Intl.DateTimeFormatOptions,
  locale?: string,
): (time: Time, zone?: string) => string {
  const formats = new Map<string, Intl.DateTimeFormat>();
  return (time, timeZone = zones.page) => {
    const format =
      formats.get(timeZone) ??
      new Intl.DateTimeFormat(locale, { hourCycle: "h23", timeZone, ...options });
    formats.set(timeZone, format);
    return format.format(new Date(time));
  };
}

const sortable = formatter({ dateStyle: "short", timeStyle: "medium" }, "sv-SE");

/** What the zone's clocks show, as a field of the type datetime-local takes it. */
export function localInputText(time: Time, zone?: string): string {
  return sortable(time, zone).replace(" ", "T");
}

/** From UTC, in milliseconds. */
export function offsetAt(time: number, zone?: string): number {
  return Date.parse(`${localInputText(time, zone)}Z`) - Math.floor(time / 1000) * 1000;
}

/** When the clocks show `local`. If they do so twice, the time that is nearer to `near`. */
export function instantOf(local: string, zone?: string, near = 0): Date {
  const shown = Date.parse(`${local}Z`);
  const times = [-1, 1].map((side) => shown - offsetAt(shown + side * DAY_MILLISECONDS, zone));
  const [best] = times
    .filter((time) => time + offsetAt(time, zone) === shown)
    .sort((a, b) => Math.abs(a - near) - Math.abs(b - near));
  return new Date(best ?? times[0] ?? NaN);
}

/** The day of a time, as YYYY-MM-DD. */
export function dayOf(time: Time, zone?: string): string {
  return localInputText(time, zone).slice(0, 10);
}

export function addDays(day: string, days: number): string {
  return new Date(Date.parse(day) + days * DAY_MILLISECONDS).toISOString().slice(0, 10);
}

/** When the day `later` days after `day` starts. Not every day has 24 hours. */
export function startOfDay(day: string, later = 0): Date {
  return instantOf(`${addDays(day, later)}T00:00:00`);
}

export function isDay(text: string): boolean {
  return (
    /^\d{4}-\d\d-\d\d$/.test(text) &&
    text > "1970-01-01" &&
    text < "9999" &&
    !Number.isNaN(Date.parse(text)) &&
    addDays(text, 0) === text
  );
}

export function isZone(name: string): boolean {
  try {
    return sortable(0, name) !== "";
  } catch {
    return false;
  }
}

export function allZones(): string[] {
  return [...new Set(["UTC", ...Intl.supportedValuesOf("timeZone")])];
}
