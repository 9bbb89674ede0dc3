// Turns the mouse, fingers and keys into pans, zooms and picks. The browser itself scrolls rows.

const SLOP = 4; // pixels that a click may move

export function watchGestures(frame, canvas, { pan, zoom, pick, hover }) {
  const pointers = new Map();
  let travelled = 0;
  const pointOf = (event) => {
    const { left, top } = canvas.getBoundingClientRect();
    return { x: event.clientX - left, y: event.clientY - top };
  };

  canvas.onpointerdown = (event) => {
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, pointOf(event));
    travelled = pointers.size > 1 ? Infinity : 0;
  };
  canvas.onpointermove = (event) => {
    const [before, point] = [pointers.get(event.pointerId), pointOf(event)];
    if (!before) return hover(point, event);
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    pointers.set(event.pointerId, point);
    travelled += Math.hypot(point.x - before.x, point.y - before.y);
    hover(null);
    if (other) return zoom((Math.abs(point.x - other.x) + 20) / (Math.abs(before.x - other.x) + 20), other.x);
    if (event.pointerType === "mouse") frame.scrollTop += before.y - point.y;
    pan(before.x - point.x);
  };
  canvas.onpointerup = (event) => {
    if (pointers.delete(event.pointerId) && travelled < SLOP) pick(pointOf(event));
  };
  canvas.onpointercancel = (event) => pointers.delete(event.pointerId);
  canvas.onpointerleave = () => hover(null);

  const onwheel = (event) => {
    const sideways = event.shiftKey ? event.deltaX + event.deltaY : event.deltaX;
    if (event.ctrlKey || event.metaKey)
      zoom(Math.exp(-Math.max(Math.min(event.deltaY, 40), -40) / 120), pointOf(event).x);
    else if (event.shiftKey || Math.abs(sideways) > Math.abs(event.deltaY)) pan(sideways);
    else return hover(null);
    event.preventDefault();
  };
  canvas.addEventListener("wheel", onwheel, { passive: false });

  const keys = {
    ArrowLeft: () => pan(-80),
    ArrowRight: () => pan(80),
    "+": () => zoom(1.4),
    "=": () => zoom(1.4),
    "-": () => zoom(1 / 1.4),
    Escape: () => pick({ x: -1, y: -1 }),
  };
  frame.onkeydown = (event) => {
    if (!keys[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    keys[event.key]();
  };
}
