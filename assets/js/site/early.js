// Runs in the head of a site's page, before anything is painted.

globalThis.cwdlabSite = (() => {
  /* global SETTINGS */
  const asked = new URLSearchParams(location.search);
  const shown = new URLSearchParams(SETTINGS.query);
  const same = [...asked].every(([key, value]) => key.startsWith("utm_") || shown.get(key) === value);
  const site = {same, script: SETTINGS.worker, offline: SETTINGS.offline, obstacle: null, worker: null, unread: [], moves: []};
  // Controls can be used before the scripts that listen to them have arrived.
  for (const type of ["input", "change", "click"]) addEventListener(type, (event) => site.moves?.push(event));
  // The page holds the default scene, whose numbers must not pass for another's.
  if (!same) document.documentElement.dataset.elsewhere = "true";
  if (asked.get("theme") === "dark") document.documentElement.dataset.theme = "dark";

  /** Why Python cannot start here, if that is known beforehand. */
  function obstacle() {
    if (location.protocol === "file:") return "disk";
    if (globalThis.origin === "null") return "sandbox";
    if (!globalThis.WebAssembly) return "webAssembly";
    return null;
  }

  site.startWorker = () => {
    site.obstacle = obstacle();
    if (site.obstacle || document.documentElement.dataset.tooOld) return;
    site.worker = new Worker(SETTINGS.worker, {type: "module"});
    site.worker.onmessage = site.worker.onerror = (event) => {
      // Python's download shows while the page's own scripts are still on their way.
      if (event.data?.progress) document.querySelector(".starting progress").value = event.data.progress;
      else site.unread.push(event);
    };
    site.worker.postMessage({...SETTINGS, plots: same ? SETTINGS.plots : null, base: new URL(".", location).href});
  };
  return site;
})();
