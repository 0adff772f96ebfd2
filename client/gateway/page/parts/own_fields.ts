// Inputs for fields of the user's own, such as Advertiser.

import { get } from "../api";
import { button, field, fill, h } from "../dom";
import type { Catalog } from "../types";

let lists = 0;

export interface NewFields {
  element: HTMLElement;
  add: HTMLElement;
  /** Throws for a value without a name. */
  values: () => Record<string, string>;
}

/** It offers the names that the catalog has, so that one field keeps one spelling. */
export function newFields(signal: AbortSignal): NewFields {
  const names = h("datalist", { id: `field-names-${++lists}` });
  const element = h("div", { class: "fields new-fields" }, names);
  const rows: [HTMLInputElement, HTMLInputElement][] = [];
  const add = (): void => {
    const name = h("input", { list: names.id, placeholder: "Advertiser", autocomplete: "off" });
    const value = h("input", { dir: "auto", autocomplete: "off" });
    rows.push([name, value]);
    element.append(field("Field name", name), field("Field value", value));
    name.focus();
    get<Catalog>("/v1/catalog", {}, signal).then(
      ({ field_names }) => fill(names, ...field_names.map((one) => h("option", { value: one }))),
      () => undefined,
    );
  };
  const values = (): Record<string, string> => {
    const pairs = rows.map(([name, value]) => [name.value.trim(), value.value.trim()] as const);
    if (pairs.some(([name, value]) => value && !name)) throw new Error("a field needs a name");
    return Object.fromEntries(pairs.filter(([, value]) => value));
  };
  return { element, add: button("Add a field", add), values };
}
