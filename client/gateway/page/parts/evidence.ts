// The evidence picture. The console's server draws it, and escapes all text in it.

import { button, h } from "../dom";
import type { Evidence } from "../types";

const SVG_TYPE = "image/svg+xml";

function picture(markup: string, layout: string): Element {
  const svg = document.importNode(
    new DOMParser().parseFromString(markup, SVG_TYPE).documentElement,
    true,
  );
  svg.classList.add(layout);
  return svg;
}

export function evidenceFigure(evidence: Evidence): HTMLElement {
  return h(
    "figure",
    { class: "evidence" },
    picture(evidence.wide, "wide"),
    picture(evidence.narrow, "narrow"),
  );
}

export function saveEvidenceButton(evidence: Evidence, name: string): HTMLElement {
  return button("Save the picture", () => {
    const href = URL.createObjectURL(new Blob([evidence.wide], { type: SVG_TYPE }));
    h("a", { href, download: `evidence-${name}.svg` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  });
}
