// A table that sorts by a click on a heading, and reports which rows are chosen.
const MOST_ROWS = 300;

function make(tag, parent, text = "") {
  const node = parent.appendChild(document.createElement(tag));
  node.textContent = text;
  return node;
}

// Names often differ only at one end, so the middle goes.
function shortened(text, longest) {
  const start = Math.floor((longest - 1) / 2);
  return text.length > longest ? `${text.slice(0, start)}…${text.slice(start + 1 - longest)}` : text;
}

function order(one, other) {
  if (typeof one === "number" && typeof other === "number") return one - other;
  return String(one).localeCompare(String(other), undefined, { numeric: true });
}

function render({ model, el }) {
  el.classList.add("ecg-table");
  let sorted = { column: -1, sign: 1 };

  function choose(key) {
    const now = model.get("multiple") ? model.get("chosen") : [];
    model.set("chosen", now.includes(key) ? now.filter((one) => one !== key) : [...now, key]);
    model.save_changes();
  }

  function mark() {
    for (const box of el.querySelectorAll("input")) {
      box.checked = model.get("chosen").includes(box.value);
    }
  }

  function drawHeadings(line) {
    make("th", line).ariaLabel = "chosen";
    model.get("columns").forEach((name, column) => {
      const cell = make("th", line);
      const isSorted = sorted.column === column;
      if (isSorted) cell.ariaSort = sorted.sign > 0 ? "ascending" : "descending";
      make("button", cell, name).onclick = () => {
        sorted = { column, sign: isSorted ? -sorted.sign : -1 };
        draw();
        el.querySelectorAll("button")[column].focus();
      };
    });
  }

  function draw() {
    const rows = [...model.get("rows")];
    if (sorted.column >= 0) {
      rows.sort((...two) => {
        const [one, other] = two.map((row) => row[sorted.column + 1]);
        return (one === null) - (other === null) || sorted.sign * order(one, other);
      });
    }
    const hasDecimals = model.get("columns").map((_, at) => rows.some((row) => row[at + 1] % 1));
    const top = el.scrollTop;
    el.replaceChildren();
    const table = make("table", el);
    table.ariaLabel = model.get("title");
    drawHeadings(make("tr", make("thead", table)));
    const body = make("tbody", table);
    for (const [key, ...cells] of rows.slice(0, MOST_ROWS)) {
      const line = make("tr", body);
      const type = model.get("multiple") ? "checkbox" : "radio";
      Object.assign(make("input", make("td", line)), { type, value: key, ariaLabel: cells[0] });
      cells.forEach((cell, column) => {
        const isNumber = typeof cell === "number";
        const text = isNumber && hasDecimals[column] ? cell.toFixed(1) : cell;
        const shown = column ? text : shortened(String(text), model.get("longest"));
        const node = make("td", line, shown ?? "");
        node.className = isNumber ? "number" : "";
        if (shown !== text) node.title = text;
      });
      line.onclick = () => choose(key);
    }
    if (rows.length > MOST_ROWS) {
      make("p", el, `The first ${MOST_ROWS} of ${rows.length}. Sort to see others.`);
    }
    el.scrollTop = top;
    mark();
  }

  model.on("change:rows", draw);
  model.on("change:chosen", mark);
  draw();
}

export default { render };
