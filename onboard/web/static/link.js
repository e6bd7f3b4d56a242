// The requests to the boat, and the age of her last snapshot.

import { recall } from "./kept.js";
import { language, pause } from "./text.js";

const SILENCE_MS = 3000, RETRY_MS = 400, COMMAND_MS = 4000, COMMAND_TRIES = 3;

// One clock stands still while a phone sleeps, and the other can be set back. So the greater age counts.
const now = () => ({ steady: performance.now(), wall: Date.now() });
const since = (then) => Math.max(performance.now() - then.steady, Date.now() - then.wall);

let latest = null, lastStatus = null;
let refusedToken = null; // it stays stored: another boat's Wi-Fi may have the same address

export const isPaired = () => ![null, refusedToken].includes(recall("token"));

// Counted from when it was asked for. An answer that was slow, or that waited for a sleeping phone, is born old.
export const leftMs = () => (latest ? SILENCE_MS - since(latest.asked) + 1000 * latest.snapshot.after_asking_s : 0);

// The key of the words for why there is no data. Only the boat's computer can say that its monitor is silent.
export const whyLost = () => (lastStatus === 503 ? "no_answer" : lastStatus === 0 ? "no_link" : null);

export const present = () => (leftMs() > 0 ? latest.snapshot : null);

// Its status is 0 if no answer came.
async function ask(path, body, withinMs) {
  const giveUp = new AbortController(), timer = setTimeout(() => giveUp.abort(), withinMs);
  try {
    const response = await fetch(path, {
      method: body ? "POST" : "GET",
      headers: { Authorization: `Bearer ${recall("token")}`, "Content-Type": "application/json" },
      body: body && JSON.stringify(body),
      credentials: "omit",
      signal: giveUp.signal,
    });
    return { status: response.status, body: await response.json() };
  } catch {
    return { status: 0 };
  } finally {
    clearTimeout(timer);
  }
}

// For as long as this device is paired.
export async function follow(changed) {
  while (isPaired()) {
    const asked = now(), token = recall("token"), after = latest?.snapshot.number ?? "";
    const { status, body } = await ask(`api/snapshot?language=${language}&after=${after}`, null, SILENCE_MS);
    lastStatus = status;
    if (status === 200) latest = { asked, snapshot: body };
    if (status === 401 || status === 503) latest = null;
    if (status === 401) refusedToken = token;
    changed();
    if (status !== 200 && isPaired()) await pause(RETRY_MS);
  }
}

// Each try has the same ticket, so the boat obeys one at most. Null if nothing was sent.
export async function send(command) {
  const ticket = present()?.ticket;
  for (let tries = 1; ticket; tries++) {
    const answer = await ask(`api/command?language=${language}`, { ticket, command }, COMMAND_MS);
    if (answer.status || tries === COMMAND_TRIES) return { ...answer, wasRepeated: tries > 1 };
    await pause(RETRY_MS);
  }
  return null;
}

export const pair = (code, name) => ask("api/pair", { code, name }, 10000);
