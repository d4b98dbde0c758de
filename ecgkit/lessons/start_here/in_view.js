// Scrolls just far enough to show the whole widget, while its parts are still arriving.
const SETTLING_MS = 3000;

export default {
  render({ el }) {
    const sizes = new ResizeObserver(([{ target }]) => target.scrollIntoView({ block: "nearest" }));
    const finder = setInterval(() => {
      const widget = el.closest(".ecg-explorer");
      if (!widget) return;
      clearInterval(finder);
      sizes.observe(widget);
      setTimeout(() => sizes.disconnect(), SETTLING_MS);
    }, 50);
    return () => clearInterval(finder);
  },
};
