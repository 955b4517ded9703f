// The surface in three dimensions. Plotly, which comes with Panel, is fetched on first use.

import {notify} from "./notices.js";

let plotly = null;
let wanted = null;
let camera = null;
let locate = async (source) => source;

/** For a host that serves no files: `finder` gives the address of Plotly. */
export function findPlotlyWith(finder) {
  locate = finder;
}

async function loadPlotly(source) {
  const src = await locate(source);
  await new Promise((onload, onerror) => {
    document.head.append(Object.assign(document.createElement("script"), {src, onload, onerror}));
  });
}

export async function showSolid(solid) {
  const waiting = wanted !== null;
  wanted = solid;
  if (waiting) return;
  plotly ??= loadPlotly(solid.source);
  await plotly.catch(() => {
    plotly = null;
    notify("The script that draws in 3D did not load. It is tried again at your next move.", "error");
  });
  await new Promise(requestAnimationFrame);
  const {heights, trace, layout} = wanted;
  wanted = null;
  const holder = document.querySelector(".plot.solid");
  if (!holder || !plotly) return;
  const width = trace.x.length;
  const flat = Array.from(heights);
  trace.z = trace.y.map((_, row) => flat.slice(row * width, (row + 1) * width));
  const stage = holder.firstElementChild ?? newStage(holder);
  noteCamera(stage);
  if (camera) layout.scene.camera = structuredClone(camera);
  await Plotly.react(stage, [trace], layout, {displayModeBar: false});
  stage.dataset.drawn = "true";
}

// Plotly forgets a turn when it draws again. Its events tell where the camera was when the mouse
// was let go, but on a slow machine the camera is then still on its way.
function noteCamera(stage) {
  camera = stage._fullLayout?.scene?._scene?.getCamera() ?? camera;
}

function newStage(holder) {
  const stage = holder.appendChild(document.createElement("div"));
  const watcher = new ResizeObserver(() => {
    if (!stage.isConnected) {
      watcher.disconnect();
      noteCamera(stage);
      Plotly.purge(stage);
    } else if (stage.dataset.drawn) {
      Plotly.Plots.resize(stage);
    }
  });
  watcher.observe(holder);
  return stage;
}

/** The address of a PNG of the surface as it is turned now, `scale` times as fine as its `size`. */
export function solidPicture(size, scale) {
  const stage = document.querySelector(".plot.solid").firstElementChild;
  noteCamera(stage);
  const layout = {...stage.layout, scene: {...stage.layout.scene, camera}};
  return Plotly.toImage({data: stage.data, layout}, {...size, scale});
}
