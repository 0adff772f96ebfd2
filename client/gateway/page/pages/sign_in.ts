import { send } from "../api";
import { field, h } from "../dom";
import { form } from "../parts/states";

export function signInForm(onSignedIn: () => void): HTMLElement {
  const token = h("input", { type: "password", required: true, autocomplete: "current-password" });
  const submit = async (): Promise<void> => {
    await send("POST", "/api/sign-in", {}, { token: token.value });
    onSignedIn();
  };
  return h(
    "section",
    { class: "card sign-in" },
    h("h1", {}, "Sign in"),
    h("p", { class: "muted" }, "This server asks for a token. Whoever runs it can give you one."),
    form(submit, [field("Token", token)], [h("button", { class: "primary" }, "Sign in")]),
  );
}
