// The labels in the chosen language. Text reaches the page only as text, never as markup.

import { keep, recall } from "./kept.js";

export const $ = (id) => document.getElementById(id);
export const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

let words = {};
export let language = "en";

export async function loadWords() {
  while (!words.en) {
    try {
      words = await (await fetch("words.json")).json();
    } catch {
      await pause(1000);
    }
  }
  const wanted = [recall("language"), ...navigator.languages.map((tag) => tag.slice(0, 2))];
  setLanguage(wanted.find((tag) => Object.keys(words).includes(tag)) ?? "en");
}

export function nextLanguage() {
  const all = Object.keys(words);
  setLanguage(all[(all.indexOf(language) + 1) % all.length]);
  keep("language", language);
}

function setLanguage(tag) {
  language = document.documentElement.lang = tag;
  for (const label of document.querySelectorAll("[data-word]")) label.textContent = say(label.dataset.word);
}

export function say(key, fields = {}) {
  return words[language][key].replace(/\{(\w+)\}/g, (_, name) => fields[name]);
}

export function element(tag, ...contents) {
  const made = document.createElement(tag);
  made.append(...contents);
  return made;
}

// Only if it differs, so that a screen reader does not say it again each second.
export function write(id, text) {
  if ($(id).textContent !== text) $(id).textContent = text;
}
