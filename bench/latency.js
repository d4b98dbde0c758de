// Times one move of a control: from the input to the frame after the widget's last change.
// The benchmark evaluates this in the page, and calls the function that it defines.
window.timeMove = async (widget, control, turn) => {
  const QUIET_MS = 250;
  let painted = null;
  // A change made while a frame is being built shows in that frame; any other, in the next.
  let isInFrame = false;
  const nextFrame = window.requestAnimationFrame;
  window.requestAnimationFrame = (build) =>
    nextFrame((time) => {
      isInFrame = true;
      build(time);
      queueMicrotask(() => (isInFrame = false));
    });
  const afterPaint = () => setTimeout(() => (painted = performance.now()));
  const changed = () => (isInFrame ? afterPaint() : nextFrame(afterPaint));
  const watcher = new MutationObserver((changes) => {
    if (changes.some((change) => !control.contains(change.target))) changed();
  });
  watcher.observe(widget, { subtree: true, childList: true, attributes: true, characterData: true });
  const clear = CanvasRenderingContext2D.prototype.clearRect;
  CanvasRenderingContext2D.prototype.clearRect = function (...area) {
    changed();
    clear.apply(this, area);
  };

  const handle = control.querySelector(".noUi-handle");
  const select = control.querySelector("select");
  const started = performance.now();
  if (handle) {
    // Two steps one way and two back, starting away from the nearer end.
    const [low, now, high] = ["min", "now", "max"].map((end) => +handle.getAttribute(`aria-value${end}`));
    const up = now === low || (now < high && turn % 4 < 2);
    handle.dispatchEvent(new KeyboardEvent("keydown", { key: up ? "ArrowRight" : "ArrowLeft" }));
  } else if (select) {
    select.selectedIndex = (select.selectedIndex + 1) % Math.min(select.length, 4);
    select.dispatchEvent(new Event("change", { bubbles: true }));
  } else {
    control.querySelector("input").click();
  }

  const kernel = window.jupyterapp.shell.currentWidget.sessionContext.session.kernel;
  const isQuiet = () => kernel.status === "idle" && performance.now() - (painted ?? started) > QUIET_MS;
  while (!isQuiet()) await new Promise((wake) => setTimeout(wake, 50));
  watcher.disconnect();
  window.requestAnimationFrame = nextFrame;
  CanvasRenderingContext2D.prototype.clearRect = clear;
  return painted && painted - started;
};
