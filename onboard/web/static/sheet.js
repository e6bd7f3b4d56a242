// Puts one question as a few large keys, below her state, and waits for the answer.

import { $, element, language, say, write } from "./text.js";

const BOUNCE_MS = 400; // a tap this soon was meant for the sheet before
const IDLE_MS = 60000; // a question that nobody touches gives way to her state

export class Closed extends Error {}

let giveUp = null, idle = null, shownAt = 0, changed = () => {};

export const isOpen = () => !$("sheet").hidden;
export const hasSettled = () => performance.now() - shownAt >= BOUNCE_MS;
export const onChange = (listener) => (changed = listener);

// Ends the question that waits, if one does.
export const interrupt = () => giveUp?.(new Closed("unfinished"));

export function close() {
  $("sheet").hidden = true;
  shownAt = performance.now();
  changed();
}

export function show(question, choices = [], answers = []) {
  write("question", question);
  $("choices").replaceChildren(...choices);
  $("answers").replaceChildren(...answers);
  $("stepper").hidden = true;
  $("sheet").hidden = false;
  shownAt = performance.now();
  changed();
}

function touched() {
  clearTimeout(idle);
  idle = setTimeout(interrupt, IDLE_MS);
}

function onTap(button, act) {
  button.onclick = () => {
    touched();
    if (hasSettled()) act();
  };
  return button;
}

const key = (label, act, look = "") => Object.assign(onTap(element("button", label), act), { className: look });

function asked(build) {
  return new Promise((resolve, reject) => {
    giveUp = reject;
    touched();
    build(resolve, (word) => key(say(word), () => reject(new Closed()), "plain"));
  }).finally(() => (giveUp = null));
}

export const tell = (text) => asked((resolve) => show(text, [], [key(say("ok"), resolve)])).catch(() => {});

export const confirm = (question) =>
  asked((resolve, leave) => show(question, [], [leave("no"), key(say("yes"), resolve)]));

export const pick = (question, places) =>
  asked((resolve, leave) => show(question, places.map((each) => key(each.label, () => resolve(each))), [leave("cancel")]));

// A usual amount, then a box more or less. Nothing is sent without OK, since spray can press a key.
export const massT = (place, boxT) =>
  asked((resolve, leave) => {
    let chosenT = 0;
    const usual = place.amounts.map((amount) => {
      const button = key(amount.label, () => choose(amount.mass_t));
      button.append(element("small", amount.note));
      return button;
    });
    const ok = key(say("ok"), () => resolve(chosenT));

    function choose(wantedT) {
      chosenT = Math.min(Math.round(Math.max(wantedT, 0) * 1000) / 1000, place.most_t ?? Infinity);
      const count = Math.round(chosenT / boxT), digits = chosenT.toFixed(2);
      write("count", count === 1 ? say("one_box") : say("boxes", { count }));
      write("mass", `${language === "en" ? digits : digits.replace(".", ",")} t`);
      usual.forEach((button, at) => button.setAttribute("aria-pressed", Math.abs(place.amounts[at].mass_t - chosenT) < 1e-3));
      ok.disabled = !chosenT;
    }

    onTap($("less"), () => choose(chosenT - boxT));
    onTap($("more"), () => choose(chosenT + boxT));
    show(place.title, usual, [leave("cancel"), ok]);
    $("stepper").hidden = false;
    choose(0);
  });
