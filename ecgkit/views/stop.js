// Interrupts the kernel, as the square in the toolbar does.
export default {
  render({ model, el }) {
    // Some notebook programs do not hand out their kernel. Their own interrupt still works.
    if (!model.widget_manager?.kernel?.interrupt) return;
    const button = el.appendChild(document.createElement("button"));
    button.className = "jupyter-button widget-button";
    button.style.width = "80px";
    button.textContent = "Stop";
    button.onclick = () => model.widget_manager.kernel?.interrupt();
  },
};
