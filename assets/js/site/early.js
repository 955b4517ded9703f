// Runs in the head of a site's page, before anything is painted.

globalThis.cwdlabSite = (() => {
  /* global SETTINGS */
  const asked = new URLSearchParams(location.search);
  const shown = new URLSearchParams(SETTINGS.query);
  const same = [...asked].every(([key, value]) => key.startsWith("utm_") || shown.get(key) === value);
  const site = {same, worker: null, unread: [], moves: []};
  // Controls can be used before the scripts that listen to them have arrived.
  for (const type of ["input", "change", "click"]) addEventListener(type, (event) => site.moves?.push(event));
  // The page holds the default scene, whose numbers must not pass for another's.
  if (!same) document.documentElement.dataset.elsewhere = "true";
  if (asked.get("theme") === "dark") document.documentElement.dataset.theme = "dark";
  site.startWorker = () => {
    if (location.protocol === "file:") return;
    site.worker = new Worker(SETTINGS.worker, {type: "module"});
    site.worker.onmessage = site.worker.onerror = (event) => site.unread.push(event);
    site.worker.postMessage({...SETTINGS, plots: same ? SETTINGS.plots : null, base: new URL(".", location).href});
  };
  return site;
})();
