// A day as lanes of segments, which zooms and pans by mouse, touch and keyboard.

import { scaleTime, scaleUtc } from "d3-scale";
import { select } from "d3-selection";
import { zoom, zoomIdentity, zoomTransform } from "d3-zoom";
import { button, fill, h, percentWidth, userText } from "../dom";
import { clockText, minuteText, timeText } from "../format";
import { nameOf, secondsOf, sortOf, timesOf } from "../segments";
import type { Segment, Sort } from "../types";
import { offsetAt } from "../zones";
import { band } from "./band";

const LANES: [string, Sort[]][] = [
  ["Music", ["music", "unknown_music"]],
  ["Adverts, jingles and others", ["advert", "jingle", "other"]],
  ["Speech, noise and unidentified air", ["speech", "noise", "unidentified"]],
  ["Dead air, and time that was not heard", ["silence", "gap"]],
];
const SHORTEST_VIEW_MILLISECONDS = 30_000;
const PIXELS_PER_TICK = 90;
const PIXELS_FOR_A_NAME = 44;
const PIXELS_OF_REACH = 10;
const HINT =
  "Scroll or pinch to zoom, drag to move, and click a segment to open it. Keys: ← → + − Enter.";

interface Block {
  segment: Segment;
  start: number;
  end: number;
  lane: HTMLElement;
  element: HTMLElement;
}

export interface StripOptions {
  /** In milliseconds since 1970. */
  from: number;
  to: number;
  signal: AbortSignal;
  onOpen: (segment: Segment) => void;
  /** Gets the segments in view, once a move has ended. */
  onView: (segments: Segment[], view: [number, number]) => void;
}

export class Strip {
  readonly element: HTMLElement;
  private readonly lanes = LANES.map(([name]) => h("div", { class: "lane", "data-name": name }));
  private readonly axis = h("div", { class: "axis" });
  private readonly plot = h(
    "div",
    { class: "plot", tabindex: 0, role: "application", "aria-label": `Timeline. ${HINT}` },
    this.axis,
    ...this.lanes,
  );
  private readonly overview = h("div", { class: "overview" });
  private readonly viewport = h("div", { class: "viewport" });
  private readonly range = h("span", { class: "range" });
  private readonly readout = h("p", { class: "readout muted", role: "status" }, HINT);
  private readonly zoom = zoom<HTMLElement, unknown>();
  private readonly target = select<HTMLElement, unknown>(this.plot);
  private blocks: Block[] = [];
  private marked: Block | undefined;
  private width = 0;
  private view: [number, number];

  constructor(private readonly options: StripOptions) {
    const { from, to } = options;
    this.view = [from, to];
    this.element = h(
      "section",
      { class: "card strip" },
      h(
        "div",
        { class: "strip-tools" },
        this.range,
        button("−", () => this.zoomBy(1 / 2), { "aria-label": "Zoom out" }),
        button("+", () => this.zoomBy(2), { "aria-label": "Zoom in" }),
        button("Whole day", () => this.showBetween(from, to)),
      ),
      this.overview,
      this.plot,
      this.readout,
    );

    this.zoom
      .scaleExtent([1, (to - from) / SHORTEST_VIEW_MILLISECONDS])
      .clickDistance(4)
      .on("zoom", () => this.draw())
      .on("end", () => this.reportView());
    this.target.call(this.zoom).on("dblclick.zoom", null);
    this.plot.addEventListener("pointermove", (event) => this.mark(this.blockAt(event)));
    this.plot.addEventListener("pointerleave", () => this.mark(undefined));
    this.plot.addEventListener("click", (event) => this.open(this.blockAt(event)));
    this.plot.addEventListener("keydown", (event) => this.onKey(event));
    this.overview.addEventListener("click", (event) => {
      const box = this.overview.getBoundingClientRect();
      this.centerOn(from + ((to - from) * (event.clientX - box.left)) / box.width);
    });
    const sizes = new ResizeObserver(() => this.showBetween(...this.view));
    sizes.observe(this.plot);
    options.signal.addEventListener("abort", () => sizes.disconnect());
  }

  setSegments(segments: Segment[]): void {
    this.blocks = segments.map((segment) => {
      const [start, end] = timesOf(segment);
      const sort = sortOf(segment);
      const lane = this.lanes[LANES.findIndex(([, sorts]) => sorts.includes(sort))] ?? this.plot;
      return {
        segment,
        start,
        end,
        lane,
        element: h("div", { class: `block ${sort}` }, userText(nameOf(segment))),
      };
    });
    const longestFirst = [...this.blocks].sort((a, b) => b.end - b.start - (a.end - a.start));
    for (const lane of this.lanes) {
      fill(
        lane,
        ...longestFirst.filter((block) => block.lane === lane).map((block) => block.element),
      );
    }
    fill(this.overview, band(segments, this.options.from, this.options.to), this.viewport);
    this.mark(this.blocks.find((block) => block.segment.id === this.marked?.segment.id));
    if (this.width === 0) return;
    this.draw();
    this.reportView();
  }

  /** Also before the strip is on the page. */
  showBetween(first: number, last: number): void {
    const { from, to } = this.options;
    const length = Math.min(Math.max(last - first, SHORTEST_VIEW_MILLISECONDS), to - from);
    const start = Math.min(Math.max((first + last - length) / 2, from), to - length);
    this.view = [start, start + length];
    this.width = this.plot.clientWidth;
    if (this.width === 0) return;
    const extent: [[number, number], [number, number]] = [
      [0, 0],
      [this.width, 1],
    ];
    this.zoom.extent(extent).translateExtent(extent);
    this.zoom.transform(
      this.target,
      zoomIdentity
        .scale((to - from) / length)
        .translate((this.width * (from - start)) / (to - from), 0),
    );
  }

  /** Pixels from the left edge of the plot. */
  private xOf(time: number | Date): number {
    const [first, last] = this.view;
    return (this.width * (Number(time) - first)) / (last - first);
  }

  private zoomBy(factor: number): void {
    const [first, last] = this.view;
    const middle = this.marked ? (this.marked.start + this.marked.end) / 2 : (first + last) / 2;
    const half = (last - first) / factor / 2;
    this.showBetween(middle - half, middle + half);
  }

  private centerOn(time: number): void {
    const half = (this.view[1] - this.view[0]) / 2;
    this.showBetween(time - half, time + half);
  }

  private draw(): void {
    const { from, to } = this.options;
    const day = scaleTime().domain([from, to]).range([0, this.width]);
    const scale = zoomTransform(this.plot).rescaleX(day);
    const [first, last] = (this.view = [
      scale.invert(0).getTime(),
      scale.invert(this.width).getTime(),
    ]);
    for (const { start, end, lane, element } of this.blocks) {
      element.hidden = end <= first || start >= last;
      if (element.hidden) continue;
      const left = Math.max(this.xOf(start), 0);
      const width = Math.min(this.xOf(end), this.width) - left;
      element.style.left = `${left.toFixed(1)}px`;
      element.style.width = `${Math.max(width > 4 ? width - 1 : width, 1).toFixed(1)}px`;
      // Or the jingles, a pixel wide each, would hide the adverts. Faults must stand out.
      element.style.opacity =
        width < 1 && lane !== this.lanes.at(-1) ? String(0.2 + 0.8 * width) : "";
      element.classList.toggle("named", width >= PIXELS_FOR_A_NAME);
    }
    const offset = offsetAt(first); // So that they are round in the page's zone.
    const ticks = scaleUtc()
      .domain([first + offset, last + offset])
      .ticks(Math.max(3, this.width / PIXELS_PER_TICK))
      .map((tick) => new Date(tick.getTime() - offset))
      .filter((tick) => this.xOf(tick) < this.width - 1);
    const text = ticks.some((tick) => tick.getSeconds() !== 0) ? timeText : minuteText;
    fill(
      this.axis,
      ...ticks.map((tick) => {
        const element = h(
          "span",
          {},
          this.xOf(tick) < this.width - 10 * text(tick).length && text(tick),
        );
        element.style.left = `${this.xOf(tick).toFixed(1)}px`;
        return element;
      }),
    );
    const whole = last - first > to - from - 1000;
    this.range.textContent = whole
      ? "The whole day"
      : `${timeText(first + 500)} – ${timeText(last + 500)}`;
    this.viewport.hidden = whole;
    percentWidth(this.viewport, (last - first) / (to - from)).style.left =
      `${(100 * (first - from)) / (to - from)}%`;
  }

  private reportView(): void {
    this.options.onView(
      this.blocks.filter((block) => !block.element.hidden).map((block) => block.segment),
      this.view,
    );
  }

  /** The block under the pointer, or else the nearest within reach: many are a pixel wide. */
  private blockAt(event: MouseEvent): Block | undefined {
    const exact = this.blocks.find((block) => block.element === event.target);
    if (exact) return exact;
    const at = event.clientX - this.plot.getBoundingClientRect().left;
    const distance = (block: Block): number =>
      Math.max(this.xOf(block.start) - at, at - this.xOf(block.end));
    return this.blocks
      .filter((block) => block.lane === event.target && distance(block) < PIXELS_OF_REACH)
      .sort((a, b) => distance(a) - distance(b))[0];
  }

  private mark(block: Block | undefined): void {
    if (block === this.marked) return;
    this.marked?.element.classList.remove("marked");
    this.marked = block;
    block?.element.classList.add("marked");
    this.plot.classList.toggle("pointing", block !== undefined);
    if (!block) {
      fill(this.readout, HINT);
      return;
    }
    const { segment } = block;
    const artist = segment.track?.artist;
    fill(
      this.readout,
      h("strong", {}, userText(nameOf(segment))),
      artist ? userText(` – ${artist}`) : null,
      ` · ${timeText(block.start)} · ${clockText(secondsOf(segment))}`,
    );
  }

  private open(block: Block | undefined): void {
    if (block) this.options.onOpen(block.segment);
  }

  private goTo(block: Block | undefined): void {
    if (!block) return;
    this.mark(block);
    if (block.start < this.view[0] || block.end > this.view[1])
      this.centerOn((block.start + block.end) / 2);
  }

  private step(by: number): void {
    const { blocks, marked } = this;
    this.goTo(
      marked
        ? blocks[blocks.indexOf(marked) + by]
        : blocks.find((block) => block.end > this.view[0]),
    );
  }

  private onKey(event: KeyboardEvent): void {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    switch (event.key) {
      case "ArrowLeft":
        this.step(-1);
        break;
      case "ArrowRight":
        this.step(1);
        break;
      case "Home":
        this.goTo(this.blocks[0]);
        break;
      case "End":
        this.goTo(this.blocks.at(-1));
        break;
      case "+":
      case "=":
        this.zoomBy(2);
        break;
      case "-":
        this.zoomBy(1 / 2);
        break;
      case "Enter":
      case " ":
        this.open(this.marked);
        break;
      default:
        return;
    }
    event.preventDefault();
  }
}
