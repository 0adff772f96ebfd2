import { getStations } from "../api";
import { button, fill, h, refill } from "../dom";
import { countText, timeText } from "../format";
import { heading, repeat, type View } from "../page";
import { legend } from "../parts/shares";
import { empty, messageOf, noStations, notice } from "../parts/states";
import { STATE_NAMES, stateOf, StationCard, type State } from "../parts/station_card";
import { openStation, STATIONS_CHANGED } from "../parts/station_dialog";
import { SORTS } from "../segments";
import type { Station } from "../types";

const STATIONS_WITHOUT_SEARCH = 12;

function summaryOf(stations: Station[]): string {
  const parts = (Object.keys(STATE_NAMES) as State[]).flatMap((state) => {
    const count = stations.filter((station) => stateOf(station) === state).length;
    return count > 0
      ? [
          `${countText(count)} ${state === "dead" || state === "waiting" ? "with " : ""}${STATE_NAMES[state].toLowerCase()}`,
        ]
      : [];
  });
  return stations.length > 0
    ? `${countText(stations.length, "station")}: ${parts.join(", ")}`
    : "What each station is playing";
}

/** Those that are monitored come first. A stream that fails keeps its place among them. */
function rankOf(station: Station): number {
  return ["waiting", "paused", "idle"].indexOf(stateOf(station));
}

export async function onAirPage({ root, signal, visitor }: View): Promise<void> {
  let stations = await getStations(signal);
  let updated = Date.now();
  const cards = new Map<string, StationCard>();
  const summary = h("span");
  const search = h("input", {
    type: "search",
    placeholder: "Find a station",
    "aria-label": "Find a station",
    oninput: show,
  });
  const problem = h("div");
  const grid = h("div", { class: "stations" });
  const below = h("div");
  fill(
    root,
    heading(
      "On air",
      summary,
      search,
      visitor.may_edit && button("Add a station", () => openStation(null), { class: "primary" }),
    ),
    problem,
    grid,
    below,
  );

  function cardOf({ station: name }: Station): StationCard {
    const edit = (): void => openStation(stations.find(({ station }) => station === name) ?? null);
    const card = cards.get(name) ?? new StationCard(name, signal, visitor.may_edit ? edit : null);
    cards.set(name, card);
    return card;
  }

  function show(): void {
    const wanted = search.value.trim().toLowerCase();
    const shown = stations
      .filter(({ station: name }) => name.toLowerCase().includes(wanted))
      .sort((a, b) => rankOf(a) - rankOf(b));
    const elements = shown.map((station) => cardOf(station).element);
    if (
      elements.length !== grid.childElementCount ||
      elements.some((element, i) => element !== grid.children[i])
    )
      fill(grid, ...elements);
    for (const station of shown) cardOf(station).update(station);
    for (const station of shown) void cardOf(station).updateHistory(station);
    refill(summary, summaryOf(stations));
    search.hidden = stations.length <= STATIONS_WITHOUT_SEARCH;
    if (stations.length === 0) refill(below, noStations());
    else refill(below, shown.length > 0 ? legend(SORTS) : empty("No station has that in its name"));
  }

  async function refresh(): Promise<void> {
    try {
      stations = await getStations(signal);
      updated = Date.now();
      fill(problem);
      show();
    } catch (error) {
      refill(
        problem,
        notice(
          "bad",
          h("strong", {}, `This is how it was at ${timeText(updated)}. `),
          messageOf(error),
        ),
      );
    }
    grid.classList.toggle("stale", problem.hasChildNodes());
  }

  show();
  repeat(signal, () => 1000 + 3 * stations.length, refresh);
  addEventListener(STATIONS_CHANGED, () => void refresh(), { signal });
}
