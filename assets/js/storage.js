// Small records, in the browser's local and session storage. dashboard/storage.py is the other half.

import {notify} from "./notices.js";

/** Several sites may share a host, so each keeps its things under its own folder. */
export const FOLDER = new URL(document.baseURI).pathname.replace(/[^/]*$/, "");
const PREFIX = `cwdlab ${FOLDER} `;
const STORES = {local: () => localStorage, session: () => sessionStorage};
let warned = false;

/** Say, once, that something could not be stored, and why. */
export function warnOfLoss(error) {
  if (warned) return;
  warned = true;
  const cause = error?.name === "QuotaExceededError" ? "This browser's storage is full" : "This browser withholds its storage";
  notify(`${cause}, so your newest work may not outlast a reload. Save it as a file before you leave.`, "error", 20);
}

/** What `use` returns, or null if the browser withholds its storage, or has none left. */
export function ifAllowed(use) {
  try {
    return use();
  } catch {
    return null;
  }
}

function recordsIn(store) {
  const all = ifAllowed(() => Object.entries(store())) ?? [];
  const own = all.filter(([key]) => key.startsWith(PREFIX));
  return Object.fromEntries(own.map(([key, text]) => [key.slice(PREFIX.length), text]));
}

/** The texts of all records, by store and name. */
export function storedRecords() {
  return {local: recordsIn(STORES.local), session: recordsIn(STORES.session)};
}

/** Write a frame's changes, by store and name. Null removes a record. */
export function writeRecords(changes) {
  for (const [kind, store] of Object.entries(STORES)) {
    for (const [name, text] of Object.entries(changes[kind] ?? {})) {
      try {
        if (text === null) store().removeItem(PREFIX + name);
        else store().setItem(PREFIX + name, text);
      } catch (error) {
        warnOfLoss(error);
      }
    }
  }
}

/** Have `listener` called with each change that another tab makes, in the form of `storedRecords`. */
export function onRecordChange(listener) {
  addEventListener("storage", ({key, newValue, storageArea}) => {
    if (key?.startsWith(PREFIX) && storageArea === localStorage) listener({local: {[key.slice(PREFIX.length)]: newValue}});
  });
}
