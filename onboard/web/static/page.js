// Shows her state while it is present, and NO DATA at every other moment.

import * as alarm from "./alarm.js";
import { enter, silence } from "./entries.js";
import { keep, recall } from "./kept.js";
import * as link from "./link.js";
import * as sheet from "./sheet.js";
import { $, element, loadWords, nextLanguage, say, write } from "./text.js";

const TICK_MS = 250, NOTICE_MS = 8000, ASLEEP_MS = 5000;
const OF_HER = ["device", "word", "headline", "action", "detail", "others", "notes", "places", "question", "choices"];
const root = document.documentElement;

let shown = null, uncovered = null, notice = null, tickedAt = Date.now(), isFollowing = false;

const dangerOf = (snapshot) => (snapshot?.state === "danger" ? snapshot.alerts[0]?.key : null);

function draw() {
  const isPaired = link.isPaired(), present = link.present();
  alarm.follow(present?.sound ?? null);
  if (!isPaired) alarm.hush();
  // A hidden page holds no state, or a phone would show it again as it wakes, and in its list of apps.
  const snapshot = document.hidden ? null : present;
  if (snapshot !== shown) {
    // A new danger must not be hidden behind a question.
    if (!snapshot || (dangerOf(snapshot) && dangerOf(snapshot) !== dangerOf(shown))) sheet.interrupt();
    if (snapshot) drawBoat(snapshot);
    uncover(snapshot ? link.leftMs() : 0);
    shown = snapshot;
  }
  $("live").hidden = !snapshot;
  $("live").dataset.state = snapshot?.state ?? "";
  $("lost").setAttribute("aria-hidden", Boolean(snapshot));
  $("lost").dataset.title = say("no_data");
  write("why", link.whyLost() ? say(link.whyLost()) : "");
  root.dataset.view = !isPaired ? "pairing" : !snapshot ? "lost" : sheet.isOpen() ? "sheet" : "live";
  drawKeys(snapshot);
}

// The browser's compositor ends this animation on time, even if this script has stopped.
function uncover(forMs) {
  uncovered?.cancel();
  uncovered = forMs > 0 ? $("lost").animate({ opacity: [0, 1] }, { delay: forMs, duration: 1, fill: "backwards" }) : null;
}

function coloured(made, alert) {
  made.dataset.colour = alert?.colour ?? "";
  return made;
}

function drawBoat(snapshot) {
  const [first, ...others] = snapshot.alerts;
  write("vessel", snapshot.vessel_name);
  write("device", snapshot.device);
  write("word", say(snapshot.state));
  $("banner").style.setProperty("--letters", say(snapshot.state).length);
  write("headline", first?.headline ?? (snapshot.state === "unknown" ? "" : say("no_alerts")));
  coloured($("headline"), first);
  write("action", first?.action ?? "");
  write("detail", first?.detail ?? "");
  $("others").replaceChildren(...others.map((alert) => coloured(element("li", alert.headline), alert)));
  $("notes").replaceChildren(...snapshot.notes.map((note) => element("li", note)));
  $("room").hidden = !snapshot.room.length;
  write("room-title", snapshot.room_title);
  const place = ({ name, mass, count }) => element("div", element("span", name), element("b", mass), element("span", count));
  $("places").replaceChildren(...snapshot.room.map(place));
}

function drawKeys(snapshot) {
  for (const id of ["add", "stow", "undo"]) $(id).disabled = !snapshot;
  $("silence").classList.toggle("calls", alarm.isSounding());
  $("wake").hidden = !alarm.needsTap();
  write("light", say("night" in root.dataset ? "day" : "night"));
  write("limits", alarm.limits().map((key) => say(key)).join(" "));
  if (notice && !notice.isTrouble && performance.now() - notice.at > NOTICE_MS) notice = null;
  write("notice", notice?.text ?? "");
}

// Trouble stays until the next tap.
function tell(news) {
  notice = news ? { ...news, at: performance.now() } : notice;
  draw();
}

function noteAbsence() {
  if (link.isPaired() && !notice?.isTrouble) tell({ text: say("was_asleep") });
}

function tick() {
  if (Date.now() - tickedAt > ASLEEP_MS) noteAbsence();
  tickedAt = Date.now();
  draw();
  follow();
}

// Another tab may pair this browser at any time.
async function follow() {
  if (isFollowing || !link.isPaired()) return;
  isFollowing = true;
  await link.follow(draw).finally(() => (isFollowing = false));
  for (const id of OF_HER) write(id, "");
  notice = null;
  write("vessel", "Adriza");
  write("pairing-trouble", say("removed"));
}

async function pair(event) {
  event.preventDefault();
  $("pair").disabled = true;
  const { status, body } = await link.pair($("code").value, $("name").value);
  $("pair").disabled = false;
  const why = { 400: "no_name", 401: "wrong_code", 429: "too_many_guesses" }[status] ?? "not_paired";
  write("pairing-trouble", status === 200 ? "" : say(why));
  if (status !== 200) return;
  $("code").value = "";
  tell(keep("token", body.token) ? null : { text: say("not_kept"), isTrouble: true });
  follow();
}

// From the QR code. It is taken out of the address, so that no bookmark keeps it.
function takeCode() {
  if (/^#\d+$/.test(location.hash)) $("code").value = location.hash.slice(1);
  history.replaceState(null, "", location.pathname);
}

function setNight(isNight) {
  root.toggleAttribute("data-night", isNight);
}

setNight(recall("night") ? recall("night") === "yes" : matchMedia("(prefers-color-scheme: dark)").matches);
takeCode();
await loadWords();

sheet.onChange(draw);
for (const kind of ["add", "stow", "undo"]) $(kind).onclick = () => enter(kind).then(tell);
$("silence").onclick = () => {
  if (!link.present()) alarm.hush();
  else if (sheet.hasSettled()) silence().then(tell); // it lies where OK was, so a double tap must not reach it
};
$("language").onclick = nextLanguage;
$("light").onclick = () => {
  setNight(!("night" in root.dataset));
  keep("night", "night" in root.dataset ? "yes" : "no");
};
$("pairing").onsubmit = pair;
addEventListener("hashchange", takeCode);
addEventListener("click", () => {
  if (sheet.hasSettled()) notice = null;
  alarm.allow().finally(draw);
});
document.addEventListener("visibilitychange", () => {
  if (!document.hidden) {
    noteAbsence();
    alarm.keepAwake();
  }
  draw();
});
for (const name of ["freeze", "resume"]) document.addEventListener(name, draw);
for (const name of ["pagehide", "pageshow"]) addEventListener(name, draw);
setInterval(tick, TICK_MS);
tick();
