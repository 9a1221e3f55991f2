// Requests to the station. Each has a deadline, and fails with a sentence that can be shown.

import { state } from "./state.js";

const ANSWER_WITHIN_MS = 8000;

export class Failure extends Error {
  constructor(text, status = null) {
    super(text);
    this.status = status; // null unless the station itself refused
  }
}

export async function request(path, options = {}) {
  let response;
  try {
    response = await fetch(`api/${path}`, { signal: AbortSignal.timeout(ANSWER_WITHIN_MS), ...options });
  } catch {
    throw new Failure("The station does not answer.");
  }
  if (response.ok) return response;
  const body = await response.json().catch(() => ({}));
  if (body?.error) throw new Failure(body.error, response.status);
  throw new Failure(`The request failed with error ${response.status}.`); // perhaps at a proxy
}

export const get = async (path) => (await request(path)).json();

export async function post(path, body = {}) {
  const headers = { "Content-Type": "application/json", "X-CSRF-Token": state.session?.csrf_token ?? "" };
  return (await request(path, { method: "POST", headers, body: JSON.stringify(body) })).json();
}
