// The service worker: it keeps a whole build, so that the site works offline.

/* global SETTINGS */
const PREFIX = `cwdlab ${registration.scope} `;
const CACHE = PREFIX + SETTINGS.build;
const PAGE = "index.html";
const PATHS = [...Object.keys(SETTINGS.fingerprints), ...SETTINGS.others];
const PATIENCE = 3000;

/** Hosts may redirect "index.html", so the page is known by its folder's address. */
const addressOf = (path) => new URL(path === PAGE ? "." : path, registration.scope).href;

async function fingerprint(bytes) {
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", bytes));
  return Array.from(digest.subarray(0, 6), (byte) => byte.toString(16).padStart(2, "0")).join("");
}

/** Whether `bytes` are this build's file at `path`. A host may send its index page for a missing file. */
async function belongs(path, bytes) {
  if (path in SETTINGS.fingerprints) return (await fingerprint(bytes)) === SETTINGS.fingerprints[path];
  // Hosts add scripts of their own to pages, so those have no fingerprint.
  const isIndex = new TextDecoder().decode(bytes).includes(SETTINGS.pageMark);
  return isIndex === (path === PAGE);
}

/** A copy of `reply` if it is the file at `path`, or else null. A browser shows no page from a redirected reply. */
async function soundCopy(path, reply) {
  if (!reply?.ok) return null;
  const bytes = await reply.arrayBuffer();
  const headers = {"Content-Type": reply.headers.get("Content-Type") ?? "application/octet-stream"};
  return (await belongs(path, bytes)) ? new Response(bytes, {headers}) : null;
}

async function keep(cache, path) {
  const address = addressOf(path);
  // A name that holds a fingerprint has the same contents in every build.
  const fixed = path in SETTINGS.fingerprints;
  const earlier = fixed ? await caches.match(address) : null;
  const fetched = async (mode) => soundCopy(path, await fetch(address, {cache: mode}));
  // The browser's cache has what the page has just loaded. "reload" replaces a wrong copy there.
  const reply =
    (await soundCopy(path, earlier)) ?? (await fetched(fixed ? "default" : "no-cache")) ?? (await fetched("reload"));
  if (!reply) throw new Error(`The web host did not send this build's ${path}.`);
  await cache.put(address, reply);
}

// If this fails, the browser tries again at the next visit.
async function install() {
  const cache = await caches.open(CACHE);
  await Promise.all(PATHS.map((path) => keep(cache, path)));
  await skipWaiting();
}

async function activate() {
  const older = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  await Promise.all(older.map((name) => caches.delete(name)));
  await clients.claim();
}

// The host's page is preferred, so a rebuilt site shows at the next load. A poor connection gets ours.
async function newest(address, keptAs) {
  const kept = await caches.match(keptAs, {cacheName: CACHE});
  const fresh = fetch(address, {cache: "no-cache", redirect: "manual"});
  if (!kept) return fresh;
  const late = new Promise((resolve) => setTimeout(resolve, PATIENCE, kept));
  return Promise.race([fresh.then((reply) => (reply.status < 500 ? reply : kept), () => kept), late]);
}

addEventListener("install", (event) => event.waitUntil(install()));
addEventListener("activate", (event) => event.waitUntil(activate()));
addEventListener("fetch", (event) => {
  const {request} = event;
  const [address] = request.url.split(/[?#]/);
  if (request.method !== "GET" || !address.startsWith(registration.scope)) return;
  const asked = address.slice(registration.scope.length) || PAGE;
  // Some hosts redirect a page to its name without ".html", and that is what gets bookmarked.
  const path = PATHS.find((known) => known === asked || known === `${asked}.html`);
  if (!path) return;
  const keptAs = addressOf(path);
  // The address is sent without its query, which may name a visitor's own data.
  if (request.mode === "navigate") event.respondWith(newest(path === PAGE ? keptAs : address, keptAs));
  else event.respondWith(caches.match(keptAs, {cacheName: CACHE}).then((kept) => kept ?? fetch(request)));
});
