// Asks the daemon for one view after another. None can queue up, so what is shown is never old unnoticed.

const TOKEN = "vaarweg.screen";
const SILENCE_MS = 3000;
const RETRY_MS = 500;

// `link` is "starting", "live", "lost" or "unpaired".
export const state = { link: "starting", view: null, sheet: null, lossHeard: false };

async function ask(path, body, within_ms = SILENCE_MS) {
  const token = localStorage.getItem(TOKEN);
  const response = await fetch(`/api/${path}`, {
    method: body ? "POST" : "GET",
    headers: { "Content-Type": "application/json", ...(token && { Authorization: `Bearer ${token}` }) },
    body: body && JSON.stringify(body),
    signal: AbortSignal.timeout(within_ms),
  });
  return { status: response.status, body: await response.json() };
}

// It throws when there is no answer.
export const command = async (action, opens = "") =>
  (await ask("commands", { action, opens, seen: state.view?.id ?? "" })).body;

export async function pair(code, name) {
  const { token } = (await ask("pairings", { code, name }, 10_000)).body;
  if (token) localStorage.setItem(TOKEN, token);
  return Boolean(token);
}

let askedSheet = null;

async function fetchSheet(id) {
  askedSheet = id;
  const answer = await ask("sheet", null, 20_000).catch(() => null);
  if (askedSheet !== id) return;
  if (answer?.status === 200) state.sheet = answer.body;
  else [state.sheet, askedSheet] = [null, null];
}

export async function follow(show) {
  const become = (link) => ((state.link = link), show());
  let watchdog = setTimeout(become, SILENCE_MS, "lost");
  for (;;) {
    const asked = performance.now();
    const answer = await ask("view").catch(() => null);
    if (answer?.status === 200) {
      state.view = answer.body;
      if (state.view.sheet && state.view.sheet !== askedSheet) fetchSheet(state.view.sheet);
      clearTimeout(watchdog);
      // From when it was asked for, since a view that was long on its way is that much older.
      watchdog = setTimeout(become, SILENCE_MS - (performance.now() - asked), "lost");
      become("live");
      continue;
    }
    if (answer?.status === 401) {
      clearTimeout(watchdog);
      become("unpaired");
    }
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
  }
}
