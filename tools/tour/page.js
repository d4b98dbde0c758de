// The tour's half in the page: it finds the controls, and reads what is on show.
(() => {
  const WIDGET = "application/vnd.jupyter.widget-view+json";
  const CONTROLS = ".noUi-handle, select, input, textarea, button, .heatmapcell, .dot.element";
  const TAGGED = "[class*='tour-']";
  const notebook = () => window.jupyterapp.shell.currentWidget.content;
  const find = (id) => document.querySelector(`.tour-${id}`);
  const isShown = (element) => element?.checkVisibility({ visibilityProperty: true });
  const plain = (text) => text.replace(/[\s\u200b]+/g, " ").trim();
  const number = (text) => parseFloat(text.replace("−", "-").replaceAll(",", ""));
  const idOf = (element) => /tour-(\w+)/.exec(element.closest(TAGGED).className)[1];
  const frame = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));

  const text = (element, part) => plain(element.querySelector(part)?.textContent ?? "");
  const same = (shown, wanted) => JSON.stringify(shown) === JSON.stringify(wanted) || [shown];
  // Each gives true, or what the page shows in place of the wanted value.
  const READERS = {
    html(element, wanted) {
      const { content } = Object.assign(document.createElement("template"), { innerHTML: wanted });
      return same(text(element, ".widget-html-content"), plain(content.textContent));
    },
    readout: (element, wanted) => same(text(element, ".widget-readout"), plain(wanted)),
    number(element, wanted) {
      const shown = text(element, ".widget-readout");
      return Math.abs(number(shown) - wanted) < 0.0051 || [shown];
    },
    index(element, wanted) {
      const choices = [...element.querySelectorAll("option, input, button")];
      return same(
        choices.findIndex((one) => one.matches(":checked, .mod-active")),
        wanted,
      );
    },
    checked: (element, wanted) => same(element.querySelector("input").checked, wanted),
    label: (element, wanted) => same(plain(element.textContent), plain(wanted)),
    disabled: (element, wanted) => same(element.disabled, wanted),
    typed(element, wanted) {
      const { value } = element.querySelector("input, textarea");
      return value === wanted || number(value) === number(wanted) || [value];
    },
    chosen: (element, wanted) =>
      same([...element.querySelectorAll(":checked")].map(({ value }) => value).sort(), wanted),
    title: (element, wanted) => same(text(element, ".ecg-viewer-title"), plain(wanted)),
    window(element, wanted) {
      const shown = text(element, ".ecg-viewer-readout");
      const ends = /^(\S+) to (\S+) s/.exec(shown)?.slice(1) ?? [];
      return wanted.every((end, at) => Math.abs(number(ends[at] ?? "") - end) <= 0.51) || [shown];
    },
    framed: (element, wanted) =>
      same(text(element, ".ecg-viewer-readout").includes("Selected"), wanted),
  };

  function describe(element) {
    const box = element.closest(".widget-inline-hbox");
    const label = box && (text(box, "label") || plain(box.textContent));
    const waits = Boolean(element.closest(".ecg-waits"));
    const trains = waits || Boolean(element.closest(".ecg-knobs"));
    const about = { owner: idOf(element), waits, trains };
    if (element.matches(".noUi-handle")) {
      const [low, now, high] = ["min", "now", "max"].map((end) =>
        Number(element.getAttribute(`aria-value${end}`)),
      );
      return low < high && { ...about, kind: "slider", name: label, share: (now - low) / (high - low) };
    }
    if (element.matches("select")) {
      const { selectedIndex: index, length: count } = element;
      return count > 1 && { ...about, kind: "menu", name: label, index, count };
    }
    if (element.matches("[type=checkbox], [type=radio]")) {
      const name = label || element.ariaLabel || "a choice";
      const isTable = element.closest("table");
      if (isTable) return { ...about, kind: "button", name: isTable.ariaLabel };
      return !element.matches("[type=radio]:checked") && { ...about, kind: "box", name };
    }
    if (element.matches("input, textarea")) {
      const step = Number(element.step) || 1;
      const next = +element.value + step > (element.max || Infinity) ? -step : step;
      const other = element.type === "number" ? `${+element.value + next}` : `${element.value}250`;
      return { ...about, kind: "text", name: label, text: element.value, other };
    }
    const name = element.matches("button") ? element.ariaLabel || element.textContent : "a click";
    return { ...about, kind: "button", name: plain(name).replace(/, of .*/, "") };
  }

  const [moved, firstSeen, unmoved] = [new Set(), new Map(), new Map()];
  let turn = 0;

  window.tour = {
    /** The place of the cell and the model of each widget in the notebook. */
    outputs: () =>
      notebook().widgets.flatMap((cell, place) =>
        (cell.model.outputs?.toJSON() ?? [])
          .map(({ data }) => [place, data?.[WIDGET]?.model_id])
          .filter(([, id]) => id),
      ),

    /** Controls that a move has just brought out come first, since the next may hide them. */
    nextControl(id) {
      turn += 1;
      const open = [];
      for (const element of find(id).querySelectorAll(CONTROLS)) {
        const isOff = element.disabled || element.closest("[disabled]") || !isShown(element);
        const control = !isOff && describe(element);
        // A button that is a widget by itself stays the same control when its text changes.
        const key = control && `${control.owner} ${element.matches(TAGGED) ? "" : control.name}`;
        if (!control || moved.has(key)) continue;
        if (!firstSeen.has(key)) firstSeen.set(key, turn);
        // A button may hide other controls, and what is typed may close the recording.
        const delay = control.waits ? 0.1 : ({ button: 0.2, text: 0.3 }[control.kind] ?? 0);
        const rank = firstSeen.get(key) - delay;
        if (control.kind !== "button") unmoved.set(key, control.name);
        open.push({ element, control, key, rank });
      }
      const [next] = open.sort((one, other) => other.rank - one.rank);
      if (!next) return null;
      moved.add(next.key);
      unmoved.delete(next.key);
      next.element.dataset.tour = turn;
      return { ...next.control, key: turn };
    },

    /** The controls that were on show once, but were hidden before their turn came. */
    missed: () => [...unmoved.values()],

    /** The first thing that reads otherwise than in the kernel, or null. */
    async compare(cell, id, { parts, boxes }) {
      if (!isShown(find(id))) await notebook().scrollToItem(cell);
      // The kernel gives each widget a class, but an anywidget on show takes no new one.
      const { outputArea, model } = notebook().widgets[cell];
      const place = model.outputs.toJSON().findIndex(({ data }) => data?.[WIDGET]?.model_id === id);
      outputArea.widgets[place].node.lastChild.firstElementChild?.classList.add(`tour-${id}`);
      for (const [box, children] of Object.entries(boxes)) {
        [...(find(box)?.children ?? [])].forEach((child, at) => {
          if (!child.className.includes("tour-") && !find(children[at]))
            child.classList.add(`tour-${children[at]}`);
        });
      }
      find(id)?.scrollIntoView({ block: "start" });
      await frame();
      for (const [part, expected] of Object.entries(parts)) {
        const element = find(part);
        if (!element) return `a part with ${JSON.stringify(expected)} is not on the page`;
        if (!isShown(element)) continue;
        for (const [name, wanted] of Object.entries(expected)) {
          const shown = READERS[name](element, wanted);
          if (shown === true) continue;
          const [ours, theirs] = [shown[0], wanted].map((one) => JSON.stringify(one).slice(0, 300));
          return `the page shows ${ours}, and the kernel holds ${theirs}`;
        }
      }
      return null;
    },

    async box(id, over) {
      const element = find(id);
      if (!isShown(element)) return null;
      if (over) {
        element.style.cssText += ";position:relative;top:0";
        const gap = element.getBoundingClientRect().y - find(over).getBoundingClientRect().y;
        element.style.top = `${Math.round(gap) - gap}px`;
      }
      const part = element.querySelector(".ecg-viewer-canvas") ?? element;
      // JupyterLab scrolls too, as the cells above are drawn.
      for (let [tries, last] = [100, null]; tries; tries -= 1) {
        part.scrollIntoView({ block: "nearest" });
        await frame();
        const { x, y, width, height } = part.getBoundingClientRect();
        const view = notebook().node.getBoundingClientRect();
        if (y === last && y >= view.top - 1 && y + height <= view.bottom + 1)
          return { x, y, width, height };
        last = y;
      }
      throw new Error("A figure cannot be scrolled into view.");
    },
  };
})();
