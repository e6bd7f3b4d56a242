// Sounds and vibrates as the daemon says, and by itself when her data stops. It tells what the browser will not allow.

const TONE_S = 0.3, TONE_EVERY_S = 0.5, LOST_EVERY_MS = 7000;
const PITCH_HZ = 1900, LOST_PITCH_HZ = 700;
const Audio = window.AudioContext ?? window.webkitAudioContext;

let audio = null, tones = [], wakeLock = null;
let heard = null, lostRangAt = null, canVibrate = "vibrate" in navigator;

export const needsTap = () => Boolean(Audio) && audio?.state !== "running";

// The keys of the words for each thing that this browser will not do.
export const limits = () =>
  [!Audio && "no_sound", !canVibrate && "no_vibration", (wakeLock?.released ?? true) && "may_lock", "locked"].filter(Boolean);

// A browser allows sound only after a tap. One short tone then shows how loud the phone is.
export async function allow() {
  keepAwake();
  if (!needsTap()) return;
  if (navigator.audioSession) navigator.audioSession.type = "playback"; // an iPhone's silent switch would mute it
  audio ??= new Audio();
  await audio.resume();
  ring(heard?.tones || 1, heard?.tones ? PITCH_HZ : LOST_PITCH_HZ);
}

export async function keepAwake() {
  if (wakeLock?.released ?? true) wakeLock = await navigator.wakeLock?.request("screen").catch(() => null);
}

// Null is no data.
export function follow(sound) {
  const before = heard;
  heard = sound;
  if (sound) {
    lostRangAt = null;
    if (sound.tones && sound.burst !== before?.burst) ring(sound.tones, PITCH_HZ);
    else if (!sound.tones && before?.tones) stop();
  } else if (before || (lostRangAt !== null && performance.now() - lostRangAt >= LOST_EVERY_MS)) {
    lostRangAt = performance.now();
    ring(1, LOST_PITCH_HZ);
  }
}

export const isSounding = () => Boolean(heard ? heard.tones : lostRangAt !== null);

// Only this phone's own tone for lost data. The daemon decides when an alarm is silent.
export function hush() {
  lostRangAt = null;
}

function ring(count, pitchHz) {
  stop();
  if ("vibrate" in navigator && navigator.userActivation?.hasBeenActive !== false) {
    const pattern = Array(count).fill([1000 * TONE_S, 1000 * (TONE_EVERY_S - TONE_S)]).flat();
    canVibrate = navigator.vibrate(pattern) || document.hidden;
  }
  if (audio?.state !== "running") return;
  tones = Array.from({ length: count }, (_, number) => {
    const tone = audio.createOscillator(), at = audio.currentTime + number * TONE_EVERY_S;
    tone.type = "square";
    tone.frequency.value = pitchHz;
    tone.connect(audio.destination);
    tone.start(at);
    tone.stop(at + TONE_S);
    return tone;
  });
}

function stop() {
  for (const tone of tones.splice(0)) tone.disconnect();
  if (navigator.userActivation?.hasBeenActive !== false) navigator.vibrate?.(0);
}
