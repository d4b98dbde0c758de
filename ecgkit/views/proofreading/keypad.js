// The answer buttons, their keys, and a copy of the answers that outlives the server.

const SCREEN = ".ecg-proofreading";

function remembered(model, text) {
  // A browser may forbid storage, or have no room left. The file and the link remain.
  try {
    if (text === undefined) return localStorage.getItem(model.get("slot"));
    localStorage.setItem(model.get("slot"), text);
  } catch {
    return null;
  }
}

function render({ model, el }) {
  // The turn says which question the reader saw, so a key pressed twice answers only that one.
  const press = (key) => model.send({ key, turn: model.get("turn") });
  const row = el.appendChild(document.createElement("div"));
  row.style.cssText = "display:flex;flex-wrap:wrap;gap:3px";
  el.dataset.lmSuppressShortcuts = "true";
  for (const [key, text, colour] of model.get("buttons")) {
    const button = row.appendChild(document.createElement("button"));
    button.className = "jupyter-button";
    button.style.cssText = `padding:0 9px;border-bottom:3px solid ${colour}`;
    button.append(Object.assign(document.createElement("b"), { textContent: key }), ` ${text}`);
    button.setAttribute("aria-keyshortcuts", key);
    button.addEventListener("click", () => press(key));
  }

  // Anywhere else, these letters type text or edit the notebook.
  const isOurs = (target) => target.closest?.(SCREEN)?.contains(el);
  const hearsKeys = (target) => isOurs(target) && !target.closest(".ecg-opener");
  const state = el.appendChild(document.createElement("div"));
  state.className = "ecg-keys";
  state.style.cssText = "font-size:12px;line-height:16px;color:var(--jp-ui-font-color1)";
  const showState = (focused) => {
    const isOn = focused && hearsKeys(focused);
    state.textContent = isOn ? "The keys are on." : "The keys are off. Click the strip to use them.";
  };
  showState(null);

  // Ahead of the viewer and JupyterLab, which have uses of their own for these letters.
  const typed = (event) => {
    const key = event.key?.toUpperCase();
    const isTyping = !isOurs(event.target) || event.target.closest("input");
    const isPlain = !(event.ctrlKey || event.metaKey || event.altKey);
    if (isTyping || !isPlain || !model.get("buttons").some(([own]) => own === key)) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    if (!event.repeat && hearsKeys(event.target)) press(key);
  };
  // A click that turns the keys on gives the strip the focus, so that the next one there acts.
  const clicked = ({ target, detail: clicks }) => {
    if (clicks && hearsKeys(target)) {
      el.closest(SCREEN).querySelector("canvas")?.focus({ preventScroll: true });
    }
  };
  const leaving = new AbortController();
  const on = (type, listener) =>
    window.addEventListener(type, listener, { capture: true, signal: leaving.signal });
  on("keydown", typed);
  on("click", clicked);
  on("focusin", ({ target }) => showState(target));
  on("focusout", ({ relatedTarget }) => showState(relatedTarget));

  const offer = () => {
    const text = remembered(model);
    if (text) model.send({ remembered: text, slot: model.get("slot") });
  };
  model.on("change:slot", offer);
  model.on("change:saved", () => model.get("saved") && remembered(model, model.get("saved")));
  offer();
  return () => leaving.abort();
}

export default { render };
