// What this browser keeps between visits: its token, its language, and day or night.

const inMemory = new Map();

export function recall(key) {
  if (inMemory.has(key)) return inMemory.get(key);
  try {
    return localStorage.getItem(`adriza.${key}`);
  } catch {
    return null;
  }
}

// Whether it will outlive the page. Null forgets.
export function keep(key, value) {
  inMemory.set(key, value);
  try {
    if (value === null) localStorage.removeItem(`adriza.${key}`);
    else localStorage.setItem(`adriza.${key}`, value);
    return true;
  } catch {
    return false;
  }
}
