// Sorting, filtering and the choice of view. The files of this folder are joined into one module.

const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const byId = (id) => document.getElementById(id);
const nodesOf = (row) => row.dataset.nodes.split(" ").filter((key) => key && key !== "?");

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Makes a button of a cell's content, so that the keyboard reaches it. */
function asButton(cell) {
  const button = element("button", { type: "button" }, ...cell.childNodes);
  cell.append(button);
  return button;
}

/** One tab stop for a whole group; the arrow keys, Home and End move within it. */
function rove(container, members) {
  const settle = (stop = members()[0]) => members().forEach((m) => { m.tabIndex = m === stop ? 0 : -1; });
  container.addEventListener("keydown", (event) => {
    const list = members();
    const at = list.indexOf(event.target);
    const targets = { ArrowDown: at + 1, ArrowRight: at + 1, ArrowUp: at - 1, ArrowLeft: at - 1, Home: 0 };
    const next = list[event.key === "End" ? list.length - 1 : targets[event.key]];
    if (at < 0 || !next) return;
    event.preventDefault();
    settle(next);
    next.focus();
  });
  settle();
  return settle;
}

const collator = new Intl.Collator("en", { numeric: true });

/** Numbers are compared exactly, however long, and come before words. A blank is 0. */
function compareNumbers(a, b) {
  const [x, y] = [a, b].map((text) => {
    if (/^(-?\d+)?$/.test(text)) return BigInt(text);
    const [, sign, number, denominator = 1] = /^([<>≈]?)(-?[\d.]+(?:e[-+]?\d+)?)(?:\/(\d+)|%)?$/.exec(text) ?? [];
    return number ? number / denominator + ({ "<": -0.5, ">": 0.5 }[sign] ?? 0) : null;
  });
  if (x === null || y === null) return (x === null) - (y === null) || collator.compare(a, b);
  return (x > y) - (x < y);
}

class Table {
  constructor(table, onPick) {
    this.table = table;
    this.body = table.tBodies[0];
    this.rows = [...this.body.rows];
    this.heads = [...table.tHead.rows[0].cells];
    this.section = table.closest("section");
    table.parentElement.removeAttribute("tabindex");
    for (const head of this.heads) {
      asButton(head).title = `Sort by ${head.textContent}`;
      head.addEventListener("click", () => this.sort(head));
    }
    for (const row of this.rows) {
      asButton(row.cells[0]).ariaPressed = false;
      row.addEventListener("click", () => onPick(row, this));
    }
    rove(table.tHead, () => all("button", table.tHead));
    this.settleFocus = rove(this.body, () => all("tr:not([hidden]) button", this.body));
  }

  get listsInvariants() {
    return this.table.classList.contains("invariants");
  }

  sort(head) {
    const descending = head.ariaSort === "ascending";
    const compare = head.classList.contains("number") ? compareNumbers : collator.compare;
    const text = (row) => row.cells[head.cellIndex].textContent;
    for (const other of this.heads) other.removeAttribute("aria-sort");
    head.ariaSort = descending ? "descending" : "ascending";
    this.body.append(...[...this.rows].sort((a, b) => compare(text(a), text(b)) * (descending ? -1 : 1)));
    this.settleFocus();
  }

  /** Keeps the rows that speak of one of `keys`. Nodes of the other kind leave the table as it is. */
  filter(keys, description) {
    const own = new Set(keys?.filter((key) => this.table.dataset.sides.includes(key[0])));
    const active = Boolean(keys) && (own.size > 0 || keys.length === 0);
    for (const row of this.rows) row.hidden = active && !nodesOf(row).some((key) => own.has(key));
    for (const head of this.heads) head.classList.toggle("picked", own.has(head.dataset.column));
    const shown = this.rows.filter((row) => !row.hidden).length;
    this.matches = active ? `${shown} of ${this.rows.length} rows, for ${description}` : "";
    this.settleFocus();
  }

  mark(isPicked) {
    for (const row of this.rows) {
      row.classList.toggle("picked", isPicked(row));
      row.cells[0].firstChild.ariaPressed = isPicked(row);
    }
  }
}

/** The bar above a section's tables: which view is in front, how many rows match, and the download. */
class TableBar {
  constructor(tables) {
    this.tables = tables;
    this.views = tables.map(({ table }) => table.closest(".view"));
    this.downloads = this.views.map((view) => view.querySelector(".download"));
    this.matches = element("span", { className: "matches" });
    this.buttons = this.views.map((view, index) =>
      element("button", { type: "button", onclick: () => this.show(index) }, view.dataset.view));
    const choice = tables.length > 1 ? [element("span", { className: "group" }, ...this.buttons)] : [];
    this.views[0].before(element("div", { className: "table-bar" }, ...choice, this.matches, ...this.downloads));
    this.show(0);
  }

  show(front = this.front) {
    this.front = front;
    this.views.forEach((view, index) => {
      view.classList.toggle("behind", index !== front);
      this.downloads[index].hidden = index !== front;
      this.buttons[index].ariaPressed = index === front;
    });
    this.matches.textContent = this.tables[front].matches ?? "";
  }
}
