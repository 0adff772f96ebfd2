import { post } from "../api";
import { field, h } from "../dom";
import { form } from "../parts/states";

export function signInForm(onSignedIn: () => void): HTMLElement {
  const token = h("input", { type: "password", required: true, autocomplete: "current-password" });
  const send = async (): Promise<void> => {
    await post("sign-in", {}, { token: token.value });
    onSignedIn();
  };
  return h(
    "section",
    { class: "card sign-in" },
    h("h1", {}, "Sign in"),
    h("p", { class: "muted" }, "This server asks for a token. Whoever runs it can give you one."),
    form(send, [field("Token", token)], [h("button", { class: "primary" }, "Sign in")]),
  );
}
