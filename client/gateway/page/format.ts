// Numbers and times as people read them, in the viewer's time zone.

export const ZONE = Intl.DateTimeFormat().resolvedOptions().timeZone;

type Time = string | number | Date;

function formatter(options: Intl.DateTimeFormatOptions): (time: Time) => string {
  const format = new Intl.DateTimeFormat(undefined, { hourCycle: "h23", ...options });
  return (time) => format.format(new Date(time));
}

export const timeText = formatter({ hour: "2-digit", minute: "2-digit", second: "2-digit" });
export const minuteText = formatter({ hour: "2-digit", minute: "2-digit" });
export const dateText = formatter({ year: "numeric", month: "short", day: "numeric" });
export const longDateText = formatter({ dateStyle: "full" });

export function momentText(time: Time): string {
  return `${dateText(time)}, ${timeText(time)}`;
}

function twoDigits(value: number): string {
  return String(value).padStart(2, "0");
}

/** As m:ss, or h:mm:ss from an hour on. */
export function clockText(seconds: number): string {
  const whole = Math.round(Math.max(seconds, 0));
  const minutes = Math.floor(whole / 60);
  const head =
    minutes < 60 ? String(minutes) : `${Math.floor(minutes / 60)}:${twoDigits(minutes % 60)}`;
  return `${head}:${twoDigits(whole % 60)}`;
}

/** As in "3 h 20 min". */
export function spanText(seconds: number): string {
  if (seconds < 59.5) return `${Math.round(seconds)} s`;
  const minutes = Math.round(seconds / 60);
  if (minutes < 60) return `${minutes} min`;
  return `${countText(Math.floor(minutes / 60))} h${minutes % 60 > 0 ? ` ${minutes % 60} min` : ""}`;
}

export function countText(count: number, noun = ""): string {
  return count.toLocaleString() + (noun && ` ${noun}${count === 1 ? "" : "s"}`);
}

export function percentText(share: number | null): string {
  return share === null ? "–" : `${Math.round(100 * share)}%`;
}

/** Never rounded up to certainty. */
export function confidenceText(confidence: number): string {
  return confidence > 0.999 ? "Over 99.9%" : `${(Math.floor(1000 * confidence) / 10).toFixed(1)}%`;
}

export function speedText(rate: number): string {
  const change = Math.abs(rate - 1);
  return change < 0.0025
    ? "Normal"
    : `${(100 * change).toFixed(1)}% ${rate > 1 ? "faster" : "slower"}`;
}

/** A message of the server's as a sentence. */
export function sentence(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1) + (/[.!?]$/.test(text) ? "" : ".");
}

/** The day of a time, as YYYY-MM-DD. */
export function dayOf(time: Time): string {
  const date = new Date(time);
  return `${date.getFullYear()}-${twoDigits(date.getMonth() + 1)}-${twoDigits(date.getDate())}`;
}

/** When the day `later` days after `day` starts. Not every day has 24 hours. */
export function startOfDay(day: string, later = 0): Date {
  const [year = NaN, month = NaN, date = NaN] = day.split("-").map(Number);
  return new Date(year, month - 1, date + later);
}

export function isDay(text: string): boolean {
  return (
    /^\d{4}-\d\d-\d\d$/.test(text) &&
    text > "1970-01-01" &&
    text < "9999" &&
    dayOf(startOfDay(text)) === text
  );
}

/** As a field of the type datetime-local takes it. */
export function localInputText(time: Time): string {
  const date = new Date(time);
  const clock = [date.getHours(), date.getMinutes(), date.getSeconds()].map(twoDigits);
  return `${dayOf(date)}T${clock.join(":")}`;
}
