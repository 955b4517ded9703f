// Drag things on a plot, by mouse, touch or keys. dashboard/ui/handles.py is the other half.

import {layerOf, scalesOf} from "./bokeh-internals.js";
import {hold} from "./controls.js";
import {idle, send} from "./exchange.js";
import {onPaint, plotIn} from "./plots.js";

export const ARROWS = {ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1]};
const SVG = "http://www.w3.org/2000/svg";
const BEYOND = 9;

/** The sets of handles that a card declares. */
function setsOf(holder) {
  if (holder.described !== holder.dataset.handles) {
    holder.described = holder.dataset.handles;
    holder.sets = JSON.parse(holder.described ?? "[]");
  }
  return holder.sets ?? [];
}

/** A layer's paths in pixels, each with the handle that it belongs to. A dot is a path of one. */
function pathsOf(view, {id, owners}, count) {
  const {x, y, dots} = layerOf(view, id);
  const {toPixels} = scalesOf(view);
  const paths = [[]];
  for (let i = 0; i < x.length; i++) {
    if (!Number.isNaN(x[i])) paths.at(-1).push(toPixels(x[i], y[i]));
    if (dots || Number.isNaN(x[i])) paths.push([]);
  }
  const owner = (k) => (owners ? owners[k % owners.length] : k % count);
  return paths.map((points, k) => ({points, owner: owner(k)})).filter(({points}) => points.length);
}

function gap([x, y], points) {
  let least = Infinity;
  points.forEach(([ax, ay], i) => {
    const [bx, by] = points[i + 1] ?? points[i];
    const along = ((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2 || 1);
    const share = Math.max(0, Math.min(along, 1));
    least = Math.min(least, Math.hypot(ax + share * (bx - ax) - x, ay + share * (by - ay) - y));
  });
  return least;
}

/** The handle that a pointer's event is on, if any: its set, its index and its place in pixels. */
export function handleAt(holder, event) {
  const view = plotIn(holder);
  if (!view || !holder.dataset.handles) return null;
  if (event.target.matches(".handle")) return event.target.grip;
  const {toLocal, holds} = scalesOf(view);
  const at = toLocal(event.clientX, event.clientY);
  let [best, least] = [null, event.pointerType === "touch" ? 14 : 6];
  for (const set of holds(at) ? setsOf(holder).filter(({paths}) => paths) : []) {
    const paths = pathsOf(view, set.paths, set.count);
    for (const {points, owner} of paths) {
      const distance = gap(at, points);
      if (distance >= least) continue;
      [best, least] = [{set, index: owner, at: paths.find((path) => path.owner === owner).points[0]}, distance];
    }
  }
  return best;
}

/** Where a vertex goes when its handle goes from `from` to `to`. */
function carried(motion, from, to, pivot) {
  const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
  if (motion === "vertex") return ([x, y]) => (Math.hypot(x - from[0], y - from[1]) < 0.5 ? to : [x, y]);
  if (motion !== "swing" || !pivot) return ([x, y]) => [x + dx, y + dy];
  const [ax, ay, bx, by] = [from[0] - pivot[0], from[1] - pivot[1], to[0] - pivot[0], to[1] - pivot[1]];
  const [was, is] = [Math.hypot(ax, ay) || 1, Math.hypot(bx, by) || 1];
  return ([x, y]) => {
    const along = ((x - pivot[0]) * ax + (y - pivot[1]) * ay) / was ** 2;
    const across = ((y - pivot[1]) * ax - (x - pivot[0]) * ay) / (was * is);
    return [pivot[0] + along * bx - across * by, pivot[1] + along * by + across * bx];
  };
}

/** One drag. `move` takes pixels from where it began; the copy moves at once, and the numbers follow. */
export function grab(holder, {set, index, at, pivot, element}) {
  const view = plotIn(holder);
  const copy = holder.appendChild(document.createElementNS(SVG, "svg"));
  copy.setAttribute("class", "following");
  const followers = set.follow.map((layer) => {
    const {colour, width} = layerOf(view, layer.id);
    const path = copy.appendChild(document.createElementNS(SVG, "path"));
    Object.assign(path.style, {stroke: colour, strokeWidth: Math.max(width, 1.5)});
    const own = ({owner}) => set.motion === "vertex" || owner === index;
    return {path, lines: pathsOf(view, layer, set.count).filter(own)};
  });
  let to = at;
  const tell = (dragging) => {
    const place = scalesOf(plotIn(holder) ?? view).toData(...to);
    send({act: set.act, with: [index, ...place], dragging, newest: `${set.act} ${index}`});
  };
  hold(true);
  if (element) element.held = true;
  return {
    move(dx, dy) {
      to = [at[0] + (set.along === "y" ? 0 : dx), at[1] + (set.along === "x" ? 0 : dy)];
      const carry = carried(set.motion, at, to, pivot);
      for (const {path, lines} of followers) {
        path.setAttribute("d", lines.map(({points}) => `M${points.map(carry).join("L")}l0,0`).join(""));
      }
      if (element) put(element, to, pivot);
      tell(true);
    },
    end() {
      hold(false);
      copy.remove();
      if (element) Object.assign(element, {held: false, aim: to});
      tell(false);
    },
  };
}

function put(element, [x, y], pivot) {
  const out = pivot ? BEYOND / (Math.hypot(x - pivot[0], y - pivot[1]) || 1) : 0;
  const [dx, dy] = pivot ? [out * (x - pivot[0]), out * (y - pivot[1])] : [0, 0];
  const place = `${(x + dx).toFixed(1)}px ${(y + dy).toFixed(1)}px`;
  if (element.place !== place) element.style.translate = element.place = place;
}

/** Keep one element for each handle at a point, so that Tab and screen readers find it. */
function arrange(holder) {
  const view = plotIn(holder);
  if (!view || !(holder.dataset.handles || holder.elements?.size)) return;
  const {toPixels, holds} = scalesOf(view);
  const [before, now] = [holder.elements ?? new Map(), new Map()];
  for (const set of setsOf(holder)) {
    set.points?.forEach((point, index) => {
      const name = `${set.act} ${index}`;
      const element = before.get(name) ?? holder.appendChild(newHandle(set));
      now.set(name, element);
      if (element.ariaLabel !== set.labels[index]) element.ariaLabel = element.title = set.labels[index];
      const [at, pivot] = [toPixels(...point), set.pivots && toPixels(...set.pivots[index])];
      element.grip = {set, index, at, pivot, element};
      if (element.held || (element.aim && !idle())) return;
      // Steps too fine for what the page snaps to must add up.
      if (element.aim && Math.hypot(element.aim[0] - at[0], element.aim[1] - at[1]) > 24) element.aim = null;
      const unseen = !holds(at, 2) && element !== document.activeElement;
      if (element.hidden !== unseen) element.hidden = unseen;
      put(element, at, pivot);
    });
  }
  for (const [name, element] of before) {
    if (now.has(name)) continue;
    if (element.held) now.set(name, element);
    else {
      if (element === document.activeElement) holder.focus();
      element.remove();
    }
  }
  holder.elements = now;
}

function newHandle({act, shape, role, along}) {
  const element = Object.assign(document.createElement("i"), {className: `handle as-${shape}`, tabIndex: 0});
  Object.assign(element, {role: "button", ariaRoleDescription: "handle, moved by the arrow keys"});
  Object.assign(element.dataset, {handle: act, along});
  element.style.color = `var(--${role})`;
  return element;
}

onPaint(arrange);

// Keys that are held down are one drag.
let keyed = null;

function letGo() {
  keyed?.drag.end();
  keyed = null;
}

document.addEventListener("keydown", (event) => {
  const {target} = event;
  if (!target.matches?.(".handle") || !(event.key in ARROWS)) return;
  event.preventDefault();
  if (!keyed) {
    const {at} = target.grip;
    const by = target.aim ? [target.aim[0] - at[0], target.aim[1] - at[1]] : [0, 0];
    keyed = {drag: grab(target.parentNode, target.grip), by};
  }
  keyed.by = keyed.by.map((so, axis) => so + ARROWS[event.key][axis] * (event.shiftKey ? 1 : 8));
  keyed.drag.move(...keyed.by);
});
document.addEventListener("keyup", ({key}) => key in ARROWS && letGo());
document.addEventListener("focusout", ({target}) => {
  letGo();
  if (target.matches(".handle")) target.aim = null;
});
