// What the routes answer. Times are in RFC 3339.

export type TrackType = "music" | "advert" | "jingle" | "other";
export type Kind =
  | "play"
  | "unknown_music"
  | "speech"
  | "noise"
  | "unidentified"
  | "silence"
  | "gap";

/** A play's type, or another segment's kind. */
export type Sort = TrackType | Exclude<Kind, "play">;

export interface Visitor {
  signed_in: boolean;
  /** The log, the stations and the accounts. */
  may_edit: boolean;
  /** Tracks, which an account's admin may change too. */
  may_ingest: boolean;
  /** Empty for the operator. */
  account: string;
  /** The browser's, if the console knows it. */
  zone: string;
}

export interface Catalog {
  tracks: number;
  seconds: number;
  field_names: string[];
  /** The new spots whose past airings are being looked for. */
  catching_up: number;
}

export interface Track {
  id: string;
  type: TrackType;
  title: string | null;
  artist: string | null;
  album: string | null;
  composer: string | null;
  label: string | null;
  isrc: string | null;
  source: string | null;
  duration_seconds: number;
  fields: Record<string, string>;
  searchable: boolean;
  /** Only the catalog tells this. */
  has_peaks?: boolean;
  has_carriers?: boolean;
  create_time: string | null;
  account: string | null;
}

export interface Segment {
  /** Null while it is still on air. */
  id: string | null;
  station: string;
  time_zone: string;
  kind: Kind;
  start_time: string;
  end_time: string;
  track: Track | null;
  tracks: Track[];
  coverage: number | null;
  offset_seconds: number | null;
  rate: number | null;
  confidence: number | null;
  background: boolean;
  /** Starts and ends, in seconds of the recording. */
  differs: [number, number][];
  corrected: boolean;
  /** What the stream said that it was playing. */
  stream_title: string | null;
  /** The ids of the watermarks that were read in it. */
  marks: string[];
}

export interface Correction {
  action: "added" | "edited" | "deleted";
  time: string;
  reason: string | null;
  before: Segment | null;
  after: Segment | null;
}

export interface Station {
  /** Its name. */
  station: string;
  managed: boolean;
  paused: boolean;
  worker: string | null;
  urls: string[];
  time_zone: string | null;
  user_agent: string | null;
  headers: string[];
  programme: number | null;
  language: string | null;
  program_date_time: boolean;
  wide: boolean;
  fields: Record<string, string>;
  link: "connected" | "reconnecting" | "idle" | "unspecified";
  problem: string | null;
  reconnects: number;
  now_playing: Segment | null;
  silent_seconds: number;
  heard_until: string | null;
  logged_until: string | null;
}

export interface StationTotal {
  name: string;
  plays: number;
  seconds: number;
  seconds_by_sort: Partial<Record<Sort, number>>;
  music_share: number | null;
  unheard_seconds: number;
}

export interface TrackTotal {
  track: Track;
  plays: number;
  seconds: number;
  stations: number;
}

export interface Totals {
  plays: number;
  seconds: number;
  track_count: number;
  stations: StationTotal[];
  /** The 1,000 that were played most. */
  tracks: TrackTotal[];
  /** Only the days with plays. */
  plays_by_day: Record<string, number>;
  /** For each of the 24 hours of the day. */
  plays_by_hour: number[];
}

export type BookingStatus =
  | "aired"
  | "wrong_time"
  | "cut_short"
  | "wrong_version"
  | "missed"
  | "not_heard"
  | "unbooked";

export interface Verdict {
  station: string;
  track: string;
  status: BookingStatus;
  time_zone: string;
  booking_line: number | null;
  window_start: string | null;
  window_end: string | null;
  columns: Record<string, string>;
  play: Segment | null;
}

export interface BookingTotal extends Record<BookingStatus, number> {
  value: string | null;
  bookings: number;
  booked_price: number | null;
  aired_price: number | null;
}

export interface Reconciliation {
  verdicts: Verdict[];
  totals: BookingTotal[];
  grand_total: BookingTotal;
  messages: string[];
}

export interface Timeline {
  segments: Segment[];
  /** Of the parts that lie within the times asked for. */
  total: StationTotal | null;
}

export interface Airing {
  id: string;
  time_zone: string;
  station: string;
  start_time: string;
  end_time: string;
}

export interface Repeat {
  /** The airing that is best to hear and to name. */
  sample: Airing;
  airing_count: number;
  stations: string[];
  /** The latest ones, in order. */
  airings: Airing[];
}

export interface Evidence {
  wide: string;
  narrow: string;
  summary: string;
}

export interface Match {
  track: Track;
  offset_seconds: number;
  rate: number;
  confidence: number;
}
