// Requests to the server. Each carries the page's own query, with the token and the project.
import { part, say } from "./dom.js";

/** Returns an address with the page's query and some changes to it; null drops a key. */
export function address(path, changes = {}) {
  const query = new URLSearchParams(location.search);
  for (const [key, value] of Object.entries(changes)) {
    if (value === null) query.delete(key);
    else query.set(key, value);
  }
  return query.size ? `${path}?${query}` : path;
}

export async function request(path, body, { query, signal } = {}) {
  const sending = body && { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  const response = await fetch(address(`/api/${path}`, query), { ...sending, signal }).catch((error) => {
    throw signal?.aborted ? error : new Error(say("offline"));
  });
  if (!response.ok) throw new Error(await reason(response));
  return response;
}

async function reason(response) {
  if (response.status === 409) return (await response.json()).refused;
  return response.status < 500 ? response.text() : say("fault");
}

export const ask = async (...asked) => (await request(...asked)).json();

/** Yields each line of a stream of JSON. */
export async function* lines(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
    const whole = (rest + piece.value).split("\n");
    rest = whole.pop();
    yield* whole.map((line) => JSON.parse(line));
  }
}

/** Shows a message across the page, or hides it. */
export const announce = (text) => Object.assign(part("refused"), { hidden: !text, textContent: text });

/** Wraps an action so that its failure is shown. */
export const showing = (action) => async (...args) => {
  try {
    await action(...args);
  } catch (error) {
    announce(error.message);
  }
};
