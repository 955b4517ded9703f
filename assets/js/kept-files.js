// Uploads and large stands, in IndexedDB. dashboard/session/kept_files.py is the other half.

import {send} from "./exchange.js";
import {FOLDER, storedRecords, warnOfLoss} from "./storage.js";
import {piecesOf} from "./uploads.js";

const VERSION = 1;
const MOST_BYTES = 256 * 2 ** 20;
const MOST_FILES = 200;
let database = null;
let busy = 0;

/** Whether a file is being written or read. */
export function filesBusy() {
  return busy > 0;
}

function outcome(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = request.oncomplete = () => resolve(request.result);
    request.onerror = request.onabort = () => reject(request.error);
  });
}

/** The table of bytes, and that of their sizes and times, which is cheap to read whole. */
async function tables() {
  if (database === null) {
    const opening = indexedDB.open(`cwdlab ${FOLDER}`, VERSION);
    opening.onupgradeneeded = () => {
      opening.result.createObjectStore("files");
      opening.result.createObjectStore("labels", {keyPath: "name"});
    };
    database = outcome(opening);
  }
  const transaction = (await database).transaction(["files", "labels"], "readwrite");
  return {transaction, files: transaction.objectStore("files"), labels: transaction.objectStore("labels")};
}

/** Keep a file. The oldest make way for it, except those that a record names. */
async function keep(name, bytes) {
  const {transaction, files, labels} = await tables();
  const done = outcome(transaction);
  files.put(bytes.slice(), name);
  labels.put({name, size: bytes.length, time: Date.now()});
  labels.getAll().onsuccess = ({target}) => {
    const records = JSON.stringify(storedRecords());
    let used = 0;
    target.result.sort((a, b) => b.time - a.time).forEach((label, rank) => {
      used += label.size;
      if ((used <= MOST_BYTES && rank < MOST_FILES) || records.includes(label.name)) return;
      files.delete(label.name);
      labels.delete(label.name);
    });
  };
  await done;
}

async function sendBack(name) {
  const bytes = await tables().then(({files}) => outcome(files.get(name))).catch(() => null);
  const events = bytes ? await piecesOf(new Blob([bytes]), "file_returned", name) : [{act: "file_lost", with: [name]}];
  for (const event of events) send({...event, unasked: true});
}

function track(work) {
  busy += 1;
  work.catch(warnOfLoss).finally(() => (busy -= 1));
}

/** Do what a frame asks: `keep` some files, and send back those that are `wanted`. */
export function serveFiles({keep: given = {}, wanted = []}) {
  for (const [name, bytes] of Object.entries(given)) track(keep(name, bytes));
  for (const name of wanted) track(sendBack(name));
}
