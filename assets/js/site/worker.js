// The site's worker: it starts Python, and carries messages between the page and the session.
// See dashboard/hosts/site/inside/host.py.

import {withLibrary, writeFile} from "./packs.js";
import {slicing, watch} from "./slices.js";

const DOWNLOAD_SHARE = 0.8;
const realFetch = fetch.bind(globalThis);

// Some hosts answer for a missing file with their index page.
const isPage = (type) => Boolean(type?.includes("text/html"));

async function fetched(address, cache = "default") {
  const reply = await realFetch(address, {cache}).catch(() => {
    throw new Error("The web host could not be reached. Reload the page to try again.");
  });
  if (reply.status >= 500) throw new Error(`The web host failed (${reply.status}). Reload the page to try again.`);
  if (!reply.ok || isPage(reply.headers.get("Content-Type"))) {
    // The browser may have kept that answer from before the file was there.
    if (cache !== "reload") return fetched(address, "reload");
    throw new Error(`The web host lacks ${address}. The site's whole folder must be copied to it.`);
  }
  return reply;
}

const bytesOf = async (reply) => new Uint8Array(await (await reply).arrayBuffer());

function fetchNow(address) {
  try {
    const request = Object.assign(new XMLHttpRequest(), {responseType: "arraybuffer"});
    request.open("GET", address, false);
    request.send();
    const found = request.status === 200 && !isPage(request.getResponseHeader("Content-Type"));
    return found ? new Uint8Array(request.response) : undefined;
  } catch {
    return undefined;
  }
}

function copied(proxy) {
  const bytes = proxy.toJs();
  proxy.destroy();
  return bytes;
}

/** Pyodide, and the pack that holds numpy. */
async function startPython({base, wasm, first, numpy, lock}) {
  let [arrived, told] = [0, 0];
  const transform = (chunk, stream) => {
    arrived += chunk.length / (wasm.size + first.size + numpy.size);
    if (arrived - told > 0.02) postMessage({progress: DOWNLOAD_SHARE * (told = arrived)});
    stream.enqueue(chunk);
  };
  const counted = async ({path}) => (await fetched(base + path)).body.pipeThrough(new TransformStream({transform}));
  const unzipped = async (file, type) =>
    new Response((await counted(file)).pipeThrough(new DecompressionStream("gzip")), {headers: {"Content-Type": type}});
  const program = unzipped(wasm, "application/wasm");
  const library = bytesOf(unzipped(first, "application/octet-stream"));
  const packed = bytesOf(counted(numpy).then((stream) => new Response(stream)));
  // Pyodide has no option for where its WebAssembly comes from.
  globalThis.fetch = (address, ...rest) => (`${address}`.endsWith(".asm.wasm") ? program : realFetch(address, ...rest));
  const loading = Promise.all([import("./pyodide.js"), import("./pyodide.asm.js")]).then(([{loadPyodide}, asm]) =>
    loadPyodide({...withLibrary(library), indexURL: base, lockFileContents: lock, createPyodideModule: asm.default}),
  );
  // It also waits for ever if that is broken, so we listen in.
  const sound = new Promise((resolve, reject) => {
    const instantiate = WebAssembly.instantiateStreaming;
    const refuse = ({message}) => reject(new Error(`This browser may be too old to run it (${message}).`));
    WebAssembly.instantiateStreaming = (...all) => {
      WebAssembly.instantiateStreaming = instantiate;
      const running = instantiate(...all);
      running.then(resolve, refuse);
      return running;
    };
  });
  return Promise.all([loading, packed, library, program, sound]);
}

async function start(settings) {
  const {base, plots} = settings;
  const [python, numpy] = await startPython(settings);
  postMessage({progress: 0.9});
  const bokeh = bytesOf(fetched(base + settings.bokeh));
  let later = null;
  let runNext = null;
  const browser = {
    ...slicing(python, () => runNext),
    plotsInPage: () => plots ?? undefined,
    later: () => later ?? fetchNow(base + settings.later),
    post(text, block) {
      const {buffer} = copied(block);
      postMessage({frame: [text, buffer]}, [buffer]);
    },
  };
  const host = python.pyimport("dashboard.hosts.site.inside.boot").start(browser, numpy);
  runNext = host.run_next.copy();
  writeFile(python.FS, "site-packages/dashboard/assets/libraries/bokeh.min.js", await bokeh);
  let fetching = null;
  onmessage = ({data}) => {
    watch(data.token);
    host.answer(data.text);
    fetching ??= bytesOf(fetched(base + settings.later)).then((bytes) => (later = bytes), () => null);
  };
  postMessage({ready: true});
}

const fail = (error) => postMessage({failed: `${error?.message ?? error}`.trim().split("\n").at(-1)});
addEventListener("unhandledrejection", ({reason}) => fail(reason));
onmessage = ({data}) => start(data);
