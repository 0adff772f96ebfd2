// Builds elements. A string child is always text, never markup.

export type Child = Node | string | null | false;
type Attributes = Record<string, string | number | boolean | ((event: Event) => void)>;

/** A function under a name such as `onclick` listens. `false` leaves an attribute out. */
export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice(2), value);
    else if (value !== false) element.setAttribute(name, value === true ? "" : String(value));
  }
  fill(element, ...children);
  return element;
}

export function fill(element: Element, ...children: Child[]): void {
  element.replaceChildren(...children.filter((child) => child !== null && child !== false));
}

/** Leaves equal content alone, so that a refresh takes neither the focus nor a selection. */
export function refill(element: Element, ...children: Child[]): void {
  const next = element.cloneNode() as Element;
  fill(next, ...children);
  if (!next.isEqualNode(element)) element.replaceChildren(...next.childNodes);
}

export function byId(id: string): HTMLElement {
  const element = document.getElementById(id);
  if (!element) throw new Error(`the page has no #${id}`);
  return element;
}

export function button(
  label: string,
  onclick: () => void,
  attributes: Attributes = {},
): HTMLButtonElement {
  return h("button", { type: "button", onclick, ...attributes }, label);
}

/** Users' text, whose direction must not spill into what surrounds it. */
export function userText(text: string): HTMLElement {
  return h("bdi", {}, text);
}

let fields = 0;

export function field(label: string, control: HTMLElement, className = ""): HTMLElement {
  control.id = `field-${++fields}`;
  return h("div", { class: `field ${className}` }, h("label", { for: control.id }, label), control);
}

/** `options` are pairs of value and label. A `value` that they lack is added. */
export function select(options: [string, string][], value: string): HTMLSelectElement {
  const all = options.some(([known]) => known === value)
    ? options
    : [...options, [value, value] as const];
  return h(
    "select",
    {},
    ...all.map(([one, label]) => h("option", { value: one, selected: one === value }, label)),
  );
}

/** Pairs without a value are left out. */
export function facts(pairs: [string, Child][]): HTMLElement {
  const known = pairs.filter(([, value]) => value);
  return h(
    "dl",
    { class: "facts" },
    ...known.map(([name, value]) => h("div", {}, h("dt", {}, name), h("dd", {}, value))),
  );
}

export function percentWidth(element: HTMLElement, share: number): HTMLElement {
  element.style.width = `${(100 * share).toFixed(3)}%`;
  return element;
}
