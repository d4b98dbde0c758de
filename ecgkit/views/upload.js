// Offers the chosen files to the kernel, and sends each piece that it asks for.

function render({ model, el }) {
  const row = el.appendChild(document.createElement("div"));
  const add = (tag, properties) =>
    row.appendChild(Object.assign(document.createElement(tag), properties));
  const input = add("input", {
    type: "file",
    accept: model.get("accept"),
    multiple: model.get("multiple"),
    hidden: true,
  });
  const button = add("button", {
    className: "jupyter-button widget-button",
    textContent: model.get("description"),
    onclick: () => input.click(),
  });
  const bar = add("progress", { ariaLabel: "Upload", hidden: true });
  const note = add("span", { className: "ecg-upload-note", ariaLive: "polite" });
  button.style.cssText = "width:90px;flex:none";
  row.style.cssText = "display:flex;align-items:center;gap:6px;color:var(--jp-ui-font-color1)";

  let [id, files] = [null, []];
  const megabytes = (bytes) => (bytes / 1e6).toFixed(1);
  const showProgress = (received) => {
    const total = files.reduce((sum, file) => sum + file.size, 0);
    Object.assign(bar, { hidden: false, max: total || 1, value: received });
    note.textContent = `Uploading: ${megabytes(received)} of ${megabytes(total)} MB`;
  };
  const end = (words = "") => {
    [id, files, bar.hidden, note.textContent] = [null, [], true, words];
  };

  input.onchange = () => {
    if (!input.files.length) return;
    [id, files] = [Math.random(), [...input.files]];
    input.value = ""; // Or choosing the same file again would do nothing.
    showProgress(0);
    model.send({ id, names: files.map(({ name }) => name), sizes: files.map(({ size }) => size) });
  };
  model.on("msg:custom", async (asked) => {
    if (asked.id !== id) return;
    if (asked.file === undefined) return end(asked.refused);
    showProgress(asked.received);
    const piece = files[asked.file].slice(asked.start, asked.stop);
    const content = await piece.arrayBuffer().catch(() => null);
    if (asked.id !== id) return;
    if (content?.byteLength) model.send({ id, file: asked.file }, undefined, [content]);
    else end("⚠ Not uploaded: the file was changed or moved meanwhile. Choose it again.");
  });
}

export default { render };
