// Shows the page that the URL names.

import { get, send, SIGN_IN_NEEDED } from "./api";
import { button, byId, fill, h } from "./dom";
import { latestOnly, notePlace, parameter, setParameters, type Page } from "./page";
import { accessPage } from "./pages/access";
import { bookingsPage } from "./pages/bookings";
import { catalogPage } from "./pages/catalog";
import { chartPage } from "./pages/chart";
import { identifyPage } from "./pages/identify";
import { onAirPage } from "./pages/on_air";
import { playsPage } from "./pages/plays";
import { repeatsPage } from "./pages/repeats";
import { signInForm } from "./pages/sign_in";
import { timelinePage } from "./pages/timeline";
import { LOG_CORRECTED } from "./parts/corrections";
import { closeDialogs } from "./parts/dialog";
import { openSegment } from "./parts/segment_dialog";
import { empty, load, messageOf, toast } from "./parts/states";
import { themeButton } from "./theme";
import type { Visitor } from "./types";
import { zones } from "./zones";

const PAGES: Partial<Record<string, Page>> = {
  "/": onAirPage,
  "/timeline": timelinePage,
  "/plays": playsPage,
  "/chart": chartPage,
  "/bookings": bookingsPage,
  "/catalog": catalogPage,
  "/repeats": repeatsPage,
  "/identify": identifyPage,
  "/access": accessPage,
};

const main = byId("page");
const nextSignal = latestOnly(new AbortController().signal);
const signOut = button(
  "Sign out",
  () => {
    send("POST", "/api/sign-out").then(
      () => location.reload(),
      (error: unknown) => toast(messageOf(error)),
    );
  },
  { class: "quiet", hidden: true },
);
let visitor: Visitor | null = null;

const accountName = h("span", { class: "badge", title: "Your account", hidden: true });

function showVisitor(known: Visitor | null): void {
  signOut.hidden = !known?.signed_in;
  accountName.hidden = !known?.account;
  accountName.textContent = known?.account ?? "";
  for (const link of document.querySelectorAll<HTMLAnchorElement>("nav a")) {
    if (link.pathname === "/access") link.hidden = !known?.may_edit;
    if (link.pathname === "/repeats") link.hidden = Boolean(known?.account);
  }
}

function markPage(): void {
  document.title = "Barkprint";
  for (const link of document.querySelectorAll<HTMLAnchorElement>("nav a")) {
    link.ariaCurrent = link.pathname === location.pathname ? "page" : null;
    if (link.ariaCurrent) document.title = `${link.text} · Barkprint`;
  }
}

function show(): void {
  const signal = nextSignal();
  const root = h("div");
  const page = PAGES[location.pathname];
  const segment = parameter("segment");
  closeDialogs();
  notePlace();
  markPage();
  fill(main, root);
  if (!page) {
    fill(root, empty("There is no such page", h("a", { href: "/" }, "See what is on air")));
    return;
  }
  load(root, signal, async () => {
    visitor ??= await get<Visitor>("/api/visitor", { zone: zones.viewer }, signal);
    zones.page = zones.viewer = visitor.zone;
    showVisitor(visitor);
    await page({ root, visitor, signal });
    if (segment) openSegment(segment);
  });
}

function followLink(event: MouseEvent): void {
  const link = event.target instanceof Element ? event.target.closest("a") : null;
  if (!link || link.origin !== location.origin || link.hash || link.hasAttribute("download"))
    return;
  if (event.defaultPrevented || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey)
    return;
  event.preventDefault();
  history.pushState(null, "", link.href);
  show();
  scrollTo(0, 0);
  main.focus({ preventScroll: true });
}

addEventListener(SIGN_IN_NEEDED, () => {
  nextSignal();
  closeDialogs();
  visitor = null;
  showVisitor(null);
  fill(main, signInForm(show));
  main.querySelector("input")?.focus();
});
addEventListener(LOG_CORRECTED, () => {
  setParameters({ segment: "" });
  show();
});
addEventListener("popstate", () => {
  if (notePlace()) {
    show();
    return;
  }
  closeDialogs();
  if (parameter("segment")) openSegment(parameter("segment"));
});
addEventListener("click", followLink);
document.querySelector(".skip")?.addEventListener("click", (event) => {
  event.preventDefault(); // A change of the URL would show the page anew.
  main.focus();
});
// The browser would leave the console for a file that misses its target.
for (const name of ["dragover", "drop"] as const) {
  addEventListener(name, (event) => {
    if (event.dataTransfer?.types.includes("Files")) event.preventDefault();
  });
}
fill(byId("tools"), accountName, signOut, themeButton());

const secret = /^#sign-in=(.+)/.exec(location.hash)?.[1];
if (secret) {
  history.replaceState(null, "", location.pathname);
  send("POST", "/api/sign-in", {}, { link: secret })
    .catch((error: unknown) => toast(messageOf(error)))
    .finally(show);
} else {
  show();
}
