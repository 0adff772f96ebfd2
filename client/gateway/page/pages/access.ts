// The operator's page: accounts, tokens, and who changed what.

import { get, pathOf, send, zoned, type Batch } from "../api";
import { button, field, fill, h, select, userText, type Child } from "../dom";
import { countText, momentText } from "../format";
import { heading, latestOnly, type View } from "../page";
import { openDialog } from "../parts/dialog";
import { empty, form, load, notice } from "../parts/states";
import { showPages, type Column } from "../parts/table";

interface Account {
  name: string;
  tracks: number;
}

interface Token {
  name: string;
  role: string;
  account: string | null;
  expires: string | null;
}

interface AuditEntry {
  time: string;
  who: string;
  action: string;
  subject: string;
  summary: string | null;
}

const ROLES: [string, string][] = [
  ["read", "Read: identify and report"],
  ["monitor", "Monitor: also send stations’ air"],
  ["admin", "Admin: also change tracks"],
];

function nameInput(): HTMLInputElement {
  return h("input", { required: true, autocomplete: "off", dir: "auto" });
}

/** A form in a dialog. `work` may return what is to be shown in its place. */
function ask(
  title: string,
  fields: Child[],
  action: HTMLElement,
  work: () => Promise<Child>,
): void {
  const { body, close } = openDialog(title, "small");
  const submit = async (): Promise<void> => {
    const result = await work();
    if (result) fill(body, result);
    else close();
  };
  fill(body, form(submit, fields, [button("Cancel", close), action]));
}

function removeButton(kind: "accounts" | "tokens", name: string, onDone: () => void): HTMLElement {
  const [label, warning] =
    kind === "accounts"
      ? [
          "Remove",
          " will be deleted with its tokens, its tracks and their plays. This cannot be undone.",
        ]
      : ["Revoke", " will stop working at once."];
  const confirm = (): void =>
    ask(
      `${label} ${name}?`,
      [h("p", {}, h("strong", {}, userText(name)), warning)],
      h("button", { class: "danger solid" }, label),
      async () => {
        await send("DELETE", pathOf(kind, name));
        onDone();
        return null;
      },
    );
  return button(label, confirm, { class: "danger", "aria-label": `${label} ${name}` });
}

function addAccount(onDone: () => void): void {
  const name = nameInput();
  ask(
    "Add an account",
    [field("Name", name)],
    h("button", { class: "primary" }, "Add"),
    async () => {
      await send("POST", "/v1/accounts", {}, { name: name.value.trim() });
      onDone();
      return null;
    },
  );
}

function createToken(accounts: Account[], onDone: () => void): void {
  const name = nameInput();
  const role = select(ROLES, "read");
  const owners = accounts.map((one): [string, string] => [one.name, one.name]);
  const account = select([...owners, ["", "None: it sees every account"]], owners[0]?.[0] ?? "");
  const expires = h("input", { type: "date" });
  const fields = [
    field("Name", name),
    field("Role", role),
    field("Account", account),
    field("Last day", expires),
  ];
  ask("Create a token", fields, h("button", { class: "primary" }, "Create"), async () => {
    const { token } = await send<{ token: string }>("POST", "/v1/tokens", zoned(), {
      name: name.value.trim(),
      role: role.value,
      account: account.value,
      expires: expires.value,
    });
    onDone();
    return h(
      "div",
      { class: "stack" },
      field("Token", h("input", { readonly: true, value: token })),
      notice("warn", "Copy it now. It is shown only this once."),
    );
  });
}

function expiryText({ expires }: Token): string {
  if (!expires) return "Never";
  return momentText(expires) + (Date.parse(expires) <= Date.now() ? " (expired)" : "");
}

const AUDIT_COLUMNS: Column<AuditEntry>[] = [
  { name: "Time", cell: ({ time }) => momentText(time) },
  { name: "Who", class: "name", cell: ({ who }) => userText(who) },
  { name: "Action", cell: ({ action }) => action },
  { name: "Subject", class: "name", cell: ({ subject }) => userText(subject) },
  { name: "What", class: "name spare", cell: ({ summary }) => summary && userText(summary) },
];

function section<Row>(
  title: string,
  action: Child,
  signal: AbortSignal,
  columns: Column<Row>[],
  rows: Row[] | ((token: string) => Promise<Batch<Row>>),
): HTMLElement {
  const list = h("div", { class: "card listing" });
  showPages(list, signal, { columns, rows, whenEmpty: () => empty("None so far") });
  return h(
    "section",
    { class: "stack", "aria-label": title },
    h("div", { class: "heading" }, h("h2", {}, title), action),
    list,
  );
}

export function accessPage({ root, signal }: View): void {
  const body = h("div", { class: "stack" });
  const nextSignal = latestOnly(signal);

  function show(): void {
    const current = nextSignal();
    const audit = async (token: string): Promise<Batch<AuditEntry>> => {
      const page = await get<{ entries: AuditEntry[]; next_page_token: string }>(
        "/v1/audit",
        { newest_first: "true", page_token: token },
        current,
      );
      return { rows: page.entries, next: page.next_page_token };
    };
    load(body, current, async () => {
      const [{ accounts }, { tokens }] = await Promise.all([
        get<{ accounts: Account[] }>("/v1/accounts", {}, current),
        get<{ tokens: Token[] }>("/v1/tokens", {}, current),
      ]);
      fill(
        body,
        section(
          "Accounts",
          button("Add an account", () => addAccount(show)),
          current,
          [
            { name: "Name", class: "main", cell: ({ name }) => userText(name) },
            { name: "Tracks", class: "number", cell: ({ tracks }) => countText(tracks) },
            {
              name: "Action",
              class: "number",
              cell: ({ name }) => removeButton("accounts", name, show),
            },
          ],
          accounts,
        ),
        section(
          "Tokens",
          button("Create a token", () => createToken(accounts, show)),
          current,
          [
            { name: "Name", class: "main", cell: ({ name }) => userText(name) },
            { name: "Role", cell: ({ role }) => role },
            { name: "Account", class: "name", cell: ({ account }) => account && userText(account) },
            { name: "Expires", class: "spare", cell: expiryText },
            {
              name: "Action",
              class: "number",
              cell: ({ name }) => removeButton("tokens", name, show),
            },
          ],
          tokens,
        ),
        section("Audit", null, current, AUDIT_COLUMNS, audit),
      );
    });
  }

  fill(root, heading("Access", "Customers, their tokens, and who changed what"), body);
  show();
}
