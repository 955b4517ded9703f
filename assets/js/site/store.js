// What a link cannot carry, kept in this browser for a day, so that a reload has it back.

const LIFE = 24 * 3600 * 1000;
const MOST_BYTES = 128 * 2 ** 20;
const MOST_ENTRIES = 200;

function outcome(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

/**
 * The `load` and `save` of the site at `base`. What another `code` saved is dropped, since it may
 * not read the same. Where the browser refuses storage, nothing outlasts a reload.
 */
export async function openStore(base, code) {
  const kept = new Map();
  let table = () => null;
  try {
    const opening = indexedDB.open(`cwdlab uploads ${base}`);
    opening.onupgradeneeded = () => opening.result.createObjectStore("uploads", {keyPath: "name"});
    const database = await outcome(opening);
    table = () => database.transaction("uploads", "readwrite").objectStore("uploads");
    let used = 0;
    for (const entry of (await outcome(table().getAll())).sort((a, b) => b.time - a.time)) {
      used += entry.bytes.length;
      const fits = used <= MOST_BYTES && kept.size < MOST_ENTRIES;
      if (fits && entry.code === code && Date.now() - entry.time < LIFE) kept.set(entry.name, entry.bytes);
      else table().delete(entry.name);
    }
  } catch {
    table = () => null;
  }
  const save = (name, bytes) => {
    try {
      table()?.put({name, bytes, code, time: Date.now()});
    } catch {
      table = () => null;
    }
  };
  return {load: (name) => kept.get(name), save};
}
