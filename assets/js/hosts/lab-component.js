// The Panel component around a Lab's page. It passes messages between Python and that page, which
// runs lab.js in a frame. See dashboard/hosts/lab/component.py.

/** A somewhat narrower Lab is scaled down to this width, so that it keeps all views in sight. */
const [FULL, NARROW] = [1240, 720];

export function render({model}) {
  const viewer = String(Math.random());
  const holder = document.createElement("div");
  holder.style.cssText = "width: 100%; height: 100%; overflow: hidden; position: relative";
  holder.textContent =
    "cwdlab is waiting for Python. If that lasts in a notebook, run just your Lab's name, such as “lab”, " +
    "in a new cell to get your work back. Elsewhere, reload the page.";
  const frame = Object.assign(document.createElement("iframe"), {title: "cwdlab", allow: "clipboard-write"});
  frame.style.cssText = "position: absolute; border: 0; transform-origin: 0 0";
  frame.toPython = (message) => model.send_msg({viewer, ...message});

  const sizer = new ResizeObserver(() => {
    const scale = holder.clientWidth < NARROW ? 1 : Math.min(holder.clientWidth / FULL, 1);
    Object.assign(frame.style, {width: `${100 / scale}%`, height: `${100 / scale}%`, scale});
  });
  sizer.observe(holder);
  model.on("remove", () => sizer.disconnect());

  model.on("msg:custom", (message) => {
    const ours = message.viewer === viewer;
    if (!message.page) {
      frame.fromPython?.(ours ? message : null);
    } else if (ours) {
      frame.srcdoc = message.page;
      holder.replaceChildren(frame);
    }
  });
  frame.toPython({wants: "page"});
  return holder;
}
