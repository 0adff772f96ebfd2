// Numbers and times as people read them.

import { formatter, type Time } from "./zones";

export const timeText = formatter({ hour: "2-digit", minute: "2-digit", second: "2-digit" });
export const minuteText = formatter({ hour: "2-digit", minute: "2-digit" });
export const dateText = formatter({ year: "numeric", month: "short", day: "numeric" });
export const longDateText = formatter({ dateStyle: "full" });

export function momentText(time: Time, zone?: string): string {
  return `${dateText(time, zone)}, ${timeText(time, zone)}`;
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
