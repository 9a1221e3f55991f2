// Who is at the console: an account, or without accounts a name that the browser remembers.

import { post } from "./api.js";
import { byId, onSubmit, write } from "./dom.js";
import { changed, state } from "./state.js";

const NAME = "vaarweg.operator";
const [login, naming] = [byId("login"), byId("naming")];
let loggedIn = () => {};

// Resolves once someone has. Until then the page shows nothing of the fleet.
export function logIn() {
  Object.assign(state, { link: "logged_out", session: null, replay: null, selected: null });
  [state.live.ships, state.live.alarms, state.commands].forEach((known) => known.clear());
  document.querySelectorAll("dialog[open]").forEach((dialog) => dialog.close());
  changed();
  login.showModal();
  return new Promise((resolve) => (loggedIn = resolve));
}

onSubmit(login, async ({ user, password }) => {
  const error = login.querySelector(".error");
  try {
    await post("login", { name: user.value, password: password.value });
    state.link = "connecting";
    write(error, "");
    login.close();
    loggedIn();
  } catch (failure) {
    write(error, failure.message);
  }
  password.value = "";
});
login.addEventListener("close", () => state.link === "logged_out" && login.showModal());

// What a request must say of its sender, or null if the operator would not give a name.
export async function signature() {
  if (state.session.accounts) return {};
  if (!localStorage.getItem(NAME)) await askName();
  const name = localStorage.getItem(NAME);
  return name ? { name } : null;
}

function askName() {
  naming.querySelector("input").value = localStorage.getItem(NAME) ?? "";
  naming.showModal();
  return new Promise((resolve) => naming.addEventListener("close", resolve, { once: true }));
}

onSubmit(naming, ({ user }) => {
  localStorage.setItem(NAME, user.value.trim());
  naming.close();
  changed();
});
byId("operator").addEventListener("click", askName);

byId("logout").addEventListener("click", async () => {
  try {
    await post("logout");
  } catch (failure) {
    if (failure.status !== 401) return alert(`You are still logged in. ${failure.message}`);
  }
  location.reload();
});

export function showSession() {
  const { accounts, name, role } = state.session ?? {};
  const remembered = localStorage.getItem(NAME);
  byId("account").hidden = byId("logout").hidden = !accounts;
  byId("operator").hidden = accounts !== false || !remembered;
  write(byId("account"), accounts ? `${name} · ${role}` : "");
  write(byId("operator"), remembered ?? "");
}
