// The service worker: it keeps a whole build, so that the site works offline.

/* global SETTINGS */
const PREFIX = `cwdlab ${registration.scope} `;
const CACHE = PREFIX + SETTINGS.build;
const PAGE = new URL("index.html", registration.scope).href;
const FILES = SETTINGS.files.map((path) => new URL(path, registration.scope).href);
const PATIENCE = 3000;

async function install() {
  const cache = await caches.open(CACHE);
  const keep = async (address, request = address) => {
    // A name that holds a fingerprint has the same contents in every build.
    const fixed = /-[0-9a-f]{12}[./]/.test(address.slice(registration.scope.length));
    const reply = (fixed && (await caches.match(address))) || (await fetch(request, {cache: fixed ? "default" : "no-cache"}));
    if (!reply.ok) throw new Error(`${address} could not be fetched.`);
    await cache.put(address, reply);
  };
  await Promise.all([keep(PAGE, registration.scope), ...FILES.map((address) => keep(address))]);
  await skipWaiting();
}

async function activate() {
  const older = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  await Promise.all(older.map((name) => caches.delete(name)));
  await clients.claim();
}

// The host's page is preferred, so a rebuilt site shows at the next load. A poor connection gets ours.
async function newest(address, name) {
  const kept = await caches.match(name, {cacheName: CACHE});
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
  const name = address === registration.scope ? PAGE : address;
  if (request.method !== "GET" || !(name === PAGE || FILES.includes(name))) return;
  // The address is sent without its query, which may name a visitor's own data.
  if (request.mode === "navigate") event.respondWith(newest(address, name));
  else event.respondWith(caches.match(name, {cacheName: CACHE}).then((kept) => kept ?? fetch(request)));
});
