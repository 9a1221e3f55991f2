// Who is at the console: an account, or without accounts a name that the browser remembers.

import { get, post } from "./api.js";
import { byId, onSubmit, write } from "./dom.js";
import { changed, state } from "./state.js";

const NAME = "vaarweg.operator";
const [login, naming] = [byId("login"), byId("naming")];
const error = login.querySelector(".error");
const ENDED = "Log in again: the session has ended. A restart of the station or a new password ends it.";
const NO_COOKIE =
  "The password is right, but this browser did not keep the login. Allow cookies, and use the station's https address if it has one.";
let loggedIn = () => {};

// Resolves once someone has. Until then the page shows nothing of the fleet.
export function logIn() {
  write(error, state.session ? ENDED : "");
  Object.assign(state, { link: "logged_out", session: null, replay: null, selected: null });
  [state.live.ships, state.live.alarms, state.commands].forEach((known) => known.clear());
  document.querySelectorAll("dialog[open]").forEach((dialog) => dialog.close());
  changed();
  login.showModal();
  return new Promise((resolve) => (loggedIn = resolve));
}

onSubmit(login, async ({ user, password }) => {
  let accepted = false;
  write(error, "");
  try {
    await post("login", { name: user.value, password: password.value });
    accepted = true;
    await get("session");
    state.link = "connecting";
    login.close();
    loggedIn();
  } catch (failure) {
    write(error, accepted && failure.status === 401 ? NO_COOKIE : failure.message);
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
    const still = failure.status ? "You are still" : "You may still be";
    if (failure.status !== 401) return alert(`${still} logged in. ${failure.message}`);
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
