// Ties the tables, the picture and the player together. One thing is picked at a time.

const data = JSON.parse(byId("report-data").textContent);
const { names, runs } = data;
const figure = byId("figure");
const filter = byId("filter");
const picture = new Picture(data, pickNode);
const player = new Player(picture, say);
const tables = all("table[data-sides]").map((table) => new Table(table, pickRow));
const bars = all(".details section:has(table)").map(
  (section) => new TableBar(tables.filter((table) => table.section === section)));
const hint = tables.length
  ? "Pick an invariant to light up its nodes, or a node to filter the tables."
  : "Pick a node to light up its arcs.";
let filtered = null;
let picked = null;

function say(head, text) {
  byId("status").replaceChildren(element("b", {}, head), ` ${text}`);
}

/** Drops what was picked, but not the filter, and colours the figure for what comes next. */
function begin(mode) {
  player.close();
  picked = null;
  for (const table of tables) table.mark(() => false);
  if (mode) figure.dataset.mode = mode;
  else delete figure.dataset.mode;
  byId("clear").hidden = !mode;
}

function filterTables(keys, description) {
  filtered = keys && { keys, description };
  for (const table of tables) table.filter(keys, description);
  for (const bar of bars) bar.show();
  showFilter();
}

function showFilter() {
  const keys = filtered?.keys ?? [];
  begin(filtered && (keys[0]?.[0] ?? "p"));
  picture.light(keys);
  if (!filtered) say("", hint);
  else if (keys.length) say(filtered.description, tables.length ? "filters the tables." : "");
  else say("", `No node on this page matches ${filtered.description}.`);
}

function clear() {
  filter.value = "";
  filterTables(null);
  picture.view.fit();
}

function pickNode(key) {
  if (!picked && filtered?.keys.length === 1 && filtered.keys[0] === key) return clear();
  filter.value = names[key];
  filterTables([key], names[key]);
}

function pickRow(row, table) {
  const keys = nodesOf(row);
  if (!table.listsInvariants) return keys.length && pickNode(keys[0]);
  if (row.classList.contains("picked")) return showFilter();
  begin(table.table.dataset.sides);
  picked = row;
  // An invariant has the same number in the list and in the matrix. A form has one row alone.
  const name = row.cells[0].textContent;
  const isNumbered = name.startsWith("#");
  const isPicked = (other) => other === row || (isNumbered && other.cells[0].textContent === name);
  const views = tables.filter((view) => view.section === table.section && view.listsInvariants);
  for (const view of views) view.mark(isPicked);
  const equation = table.section.querySelector("tr.picked td.text");
  const title = isNumbered ? `${table.section.dataset.noun} ${name}` : name;
  const shortfall = row.dataset.nodes.includes("?") ? " (not all of its nodes are drawn)" : "";
  say(title + shortfall, (equation.querySelector(".whole") ?? equation).textContent);
  picture.light(keys);
  row.cells[0].firstChild.scrollIntoView({ block: "nearest" });
}

/** A whole name picks that node alone; anything else, every node whose name contains it. */
function filterByText() {
  const text = filter.value.trim();
  if (!text) return filterTables(null);
  const having = (test) => Object.keys(names).filter((key) => test(names[key]));
  const exact = having((name) => name.trim() === text);
  if (exact.length) filterTables(exact, text);
  else filterTables(having((name) => name.toLowerCase().includes(text.toLowerCase())), `“${text}”`);
}

for (const run of all("[data-run]")) {
  const steps = runs[run.dataset.run];
  const start = (position) => {
    begin("run");
    picked = run;
    player.open(run, steps);
    player.seek(position);
    byId("step-next").focus({ preventScroll: getComputedStyle(figure).position === "sticky" });
  };
  run.firstElementChild.after(element("button", { type: "button", onclick: () => start(0) }, "Step through"));
  all(".step", run).forEach((chip, index) => chip.addEventListener("click", () => start(index + 1)));
}
// On paper nothing can be opened. A long factored form would fill pages, so it is left as it is.
addEventListener("beforeprint", () => all("details:not(.factored)").forEach((folded) => { folded.open = true; }));
byId("node-names").append(...[...new Set(Object.values(names))].map((value) => element("option", { value })));
filter.addEventListener("input", filterByText);
byId("clear").addEventListener("click", () => {
  clear();
  byId("zoom-fit").focus({ preventScroll: true });
});
addEventListener("keydown", (event) => event.key === "Escape" && clear());
figure.querySelector(".toolbar").hidden = byId("status").hidden = false;
clear();
