// What this browser keeps between visits: its token, its language, and day or night.

const inMemory = new Map(); // what the browser would not store

export function recall(key) {
  if (inMemory.has(key)) return inMemory.get(key);
  try {
    return localStorage.getItem(`adriza.${key}`);
  } catch {
    return null;
  }
}

// Whether it will outlive the page.
export function keep(key, value) {
  try {
    localStorage.setItem(`adriza.${key}`, value);
    inMemory.delete(key);
    return true;
  } catch {
    inMemory.set(key, value);
    return false;
  }
}
