// Draws some nodes alone, with those that join them, in a form that fits the frame and can be read.

const MOST_NODES_IN_A_PART = 600;
const MOST_NEIGHBOURS = 40;
// In the roomy form every node has a cell and a name. In the tight one, the joining nodes are nameless dots.
const ROOMY = { font: 12.5, weight: 650, line: 14, radius: 13, head: 8 };
const TIGHT = { font: 10.5, weight: 400, line: 11, radius: 6, head: 5, dot: 3, gutter: 26, narrowest: 64, pitch: 48 };
const LONGEST_BOLD_ARC = 220;
const WRAPS = [150, 110, 80];
const WORD_ENDS = /(?<=[ _./,-])/;

function svgElement(tag, attributes = {}, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

const ruler = document.createElement("canvas").getContext("2d");

/** A function from text to its width. */
function measurer({ font, weight }) {
  ruler.font = `${weight} ${font}px ${getComputedStyle(byId("canvas").firstElementChild).fontFamily}`;
  const widths = new Map();
  const width = (letter) => widths.get(letter) ?? widths.set(letter, ruler.measureText(letter).width).get(letter);
  return (text) => [...text].reduce((sum, letter) => sum + width(letter), 0);
}

/** Lines of at most this width, broken between words where those fit. */
function wrap(text, width, measure, words = text.split(WORD_ENDS)) {
  const lines = [""];
  for (const piece of words.flatMap((word) => (measure(word) > width ? [...word] : [word]))) {
    if (lines.at(-1) && measure(lines.at(-1) + piece) > width) lines.push("");
    lines[lines.length - 1] += piece;
  }
  return lines;
}

/** At most two lines. A longer text loses its end, or else its middle. */
function twoLines(text, width, measure, keepEnd) {
  const byWords = wrap(text, width, measure);
  const lines = byWords.length > 2 ? wrap(text, width, measure, [...text]) : byWords;
  if (lines.length <= 2) return lines;
  const rest = [...lines.slice(1).join("")];
  const [kept] = wrap("", width - measure("…"), measure, keepEnd ? rest.reverse() : rest);
  return [lines[0], keepEnd ? `…${[...kept].reverse().join("")}` : `${kept}…`];
}

/** The nodes that have arcs with two of the chosen ones, or with the only one. */
function joiningNodes(net, chosen) {
  const touching = new Map();
  for (const key of chosen) {
    for (const { from, to } of net.arcsAt(key)) {
      const other = from === key ? to : from;
      if (!chosen.has(other)) touching.set(other, (touching.get(other) ?? new Set()).add(key));
    }
  }
  return [...touching.keys()].filter((key) => chosen.size === 1 || touching.get(key).size > 1);
}

class Part {
  /** `net` gives the `caption` and the arcs (`arcsAt`) of a node, and the nodes whose arcs are `cut`. */
  constructor(net, keys, room) {
    Object.assign(this, { net, room });
    this.chosen = keys.slice(0, MOST_NODES_IN_A_PART);
    const chosen = new Set(this.chosen);
    const joining = joiningNodes(net, chosen);
    this.joining = joining.slice(0, MOST_NEIGHBOURS + 2 * chosen.size);
    this.leftOut = keys.length - chosen.size + joining.length - this.joining.length;
    this.cut = this.chosen.filter((key) => net.cut.has(key));
    const drawn = new Set([...chosen, ...this.joining]);
    this.arcs = [...new Set(this.chosen.flatMap(net.arcsAt))].filter((a) => drawn.has(a.from) && drawn.has(a.to));
    this.draw(this.roomy() ?? this.tight());
  }

  get note() {
    const leftOut = this.leftOut ? ` ${this.leftOut} more nodes belong to it.` : "";
    const cut = this.cut.length ? " A dashed node has more arcs than this page holds." : "";
    return `Only this part of the net is drawn.${leftOut}${cut}`;
  }

  roomy() {
    const keys = [...this.chosen, ...this.joining];
    const { line, radius } = ROOMY;
    const measure = measurer(ROOMY);
    for (const widest of WRAPS) {
      const lines = new Map(keys.map((key) => [key, wrap(this.net.caption(key), widest, measure)]));
      const width = Math.max(76, 2 * radius + 8 + Math.max(...[...lines.values()].flat().map(measure)));
      const height = 2 * radius + 16 + line * Math.max(...[...lines.values()].map(({ length }) => length));
      const most = Math.ceil(Math.sqrt(2.5 * keys.length));
      const columns = Math.min(most, Math.floor(this.room.width / width));
      const fitting = Math.floor(this.room.height / height);
      // The neighbours of one node keep their names, even if the frame must then scroll.
      const mayScroll = this.chosen.length === 1 && widest === WRAPS.at(-1);
      if (columns * fitting < keys.length && !mayScroll) continue;
      const rows = Math.max(Math.min(most, fitting), Math.ceil(keys.length / columns));
      const grid = { columns, rows, width: Math.min(1.3 * width, this.room.width / columns) };
      grid.height = Math.max(height, Math.min(1.4 * height, this.room.height / rows));
      const spots = arrange(keys, this.arcs.map(({ from, to }) => [from, to]), grid);
      const labelAt = (key) => ({ x: 0.9 * radius, y: -0.9 * radius - line * (lines.get(key).length - 1) });
      return { ...ROOMY, measure, lines, spots, labelAt };
    }
    return null;
  }

  tight() {
    const { font, line, radius } = TIGHT;
    const measure = measurer(TIGHT);
    const { lines, ...grid } = this.tightGrid(measure);
    const ends = (key, side, other) => this.arcs.filter((arc) => arc[side] === key).map((arc) => arc[other]);
    const sides = this.joining.map((key) => [ends(key, "to", "from"), ends(key, "from", "to")]);
    const pairs = sides.flatMap(([sources, targets]) =>
      sources.slice(0, 3).flatMap((from) => targets.slice(0, 3).map((to) => [from, to])));
    const spots = arrange(this.chosen, pairs, grid);
    // Dots stand to the left of the names, and between the rows of names if those are far enough apart.
    const slots = [[-11, 0.5], [-20, 0.5], [-20, 0]];
    for (let right = 24; grid.height > 44 && right < grid.width - 40; right += 28) slots.push([right, 0.5]);
    const free = snake(grid).flatMap(({ x, y }) =>
      slots.map(([right, down]) => ({ x: x + right, y: y + down * grid.height })));
    this.joining.forEach((key, index) => {
      const near = sides[index].flat().map((other) => spots.get(other));
      const cost = (spot) => near.reduce((sum, { x, y }) => sum + Math.hypot(x - spot.x, y - spot.y) ** 1.5, 0);
      const costs = free.map(cost);
      spots.set(key, ...free.splice(costs.indexOf(Math.min(...costs)), 1));
    });
    const labelAt = (key) => ({ x: radius + 4, y: 0.35 * font - (line * (lines.get(key).length - 1)) / 2 });
    return { ...TIGHT, measure, lines, spots, labelAt };
  }

  /** Adds columns until the rows fit the frame, and further while no name is cut. Names must still differ. */
  tightGrid(measure) {
    const { line, radius, gutter, narrowest, pitch } = TIGHT;
    const cells = Math.max(this.chosen.length, Math.ceil(this.joining.length / 3));
    const names = this.chosen.map(this.net.caption);
    let grid;
    for (let columns = 1; !grid || grid.height < pitch; columns++) {
      const width = this.room.width / columns;
      const fits = grid && grid.rows * grid.height <= this.room.height;
      const readable = (tried) => (fits
        ? tried.every((lines, at) => lines.join("") === names[at])
        : new Set(tried.map(String)).size === new Set(names).size);
      const texts = [false, true]
        .map((keepEnd) => names.map((name) => twoLines(name, width - gutter - radius - 4, measure, keepEnd)))
        .find((tried) => !grid || readable(tried));
      if (!texts || (grid && width < narrowest)) break;
      const rows = Math.ceil(cells / columns);
      const least = Math.max(2 * radius + 8, 2 + line * Math.max(...texts.map(({ length }) => length)));
      const height = Math.max(least, Math.min(1.5 * pitch, (this.room.height - 1) / rows));
      grid = { columns, rows, width, height, lines: new Map(this.chosen.map((key, at) => [key, texts[at]])) };
    }
    return grid;
  }

  draw(form) {
    this.form = form;
    const boxes = [...form.spots].map(([key, { x, y }]) => {
      const reach = this.radius(key) + 2;
      const lines = form.lines.get(key) ?? [];
      const at = lines.length ? form.labelAt(key) : { x: 0, y: 0 };
      return {
        left: x - reach, right: x + Math.max(reach, at.x + Math.max(0, ...lines.map(form.measure))),
        top: y + Math.min(-reach, lines.length && at.y - form.font),
        bottom: y + Math.max(reach, at.y + form.line * (lines.length - 0.7)),
      };
    });
    const { left, top, right, bottom } = enclosing(boxes);
    this.svg = svgElement(
      "svg",
      {
        class: `net part${form.dot ? " tight" : ""}`, role: "group", "aria-label": "A part of the net",
        "font-size": form.font, viewBox: `${left} ${top} ${right - left} ${bottom - top}`,
      },
      ...this.arcs.map((arc) => this.arrow(arc)),
      ...[...form.spots.keys()].map((key) => this.node(key)),
    );
  }

  radius(key) {
    return this.form.lines.has(key) ? this.form.radius * (key[0] === "p" ? 1 : 0.8) : this.form.dot;
  }

  node(key) {
    const { spots, lines, labelAt, line } = this.form;
    const [r, isPlace] = [this.radius(key), key[0] === "p"];
    const shape = isPlace
      ? svgElement("circle", { class: "shape", r })
      : svgElement("rect", { class: "shape", x: -r, y: -r, width: 2 * r, height: 2 * r, rx: 1 });
    if (this.cut.includes(key)) shape.setAttribute("stroke-dasharray", "3 2");
    const tokens = svgElement(
      "g",
      { transform: `scale(${r / 17})` },
      svgElement("path", { class: "dots", "stroke-width": 7, "stroke-linecap": "round" }),
      svgElement("text", { class: "count", y: ".35em", "text-anchor": "middle" }),
    );
    const spans = lines.get(key)?.map((text, index) =>
      svgElement("tspan", { x: labelAt(key).x, y: labelAt(key).y + index * line }, text));
    const { x, y } = spots.get(key);
    return svgElement(
      "g",
      { class: `node ${isPlace ? "place" : "transition"}`, "data-node": key, transform: `translate(${x} ${y})` },
      svgElement("title", {}, this.net.caption(key)),
      shape,
      ...(isPlace ? [tokens] : []),
      ...(spans ? [svgElement("text", { class: "name" }, ...spans)] : []),
    );
  }

  /** An arc bows if it has a twin the other way, or would run through a node. */
  arrow({ from, to, kind, weight, reversible }) {
    const { spots, head } = this.form;
    const [a, b] = [spots.get(from), spots.get(to)];
    const length = Math.hypot(b.x - a.x, b.y - a.y);
    const [dx, dy] = [(b.x - a.x) / length, (b.y - a.y) / length];
    const inTheWay = ([key, { x, y }]) => {
      const along = (x - a.x) * dx + (y - a.y) * dy;
      return along > 1 && along < length - 1 && Math.abs((x - a.x) * dy - (y - a.y) * dx) < this.radius(key) + 2;
    };
    const twin = this.net.arcsAt(from[0] === "t" ? from : to).some((arc) => arc.from === to && arc.to === from);
    const bow = [...spots].some(inTheWay) ? 3.4 * this.form.radius : twin ? Math.min(16, length / 4) : 0;
    const control = { x: (a.x + b.x) / 2 - dy * bow, y: (a.y + b.y) / 2 + dx * bow };
    const border = (key) => {
      const { x, y } = spots.get(key);
      const angle = Math.atan2(control.y - y, control.x - x);
      const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
      const reach = 1 + this.radius(key) / (key[0] === "p" ? 1 : Math.max(Math.abs(cos), Math.abs(sin)));
      return { at: `${x + reach * cos} ${y + reach * sin}`, degrees: (angle * 180) / Math.PI };
    };
    const [start, end] = [border(from), border(to)];
    const ring = "M0 0a.4 .4 0 0 0 .8 0a.4 .4 0 0 0-.8 0";
    const tip = (name, { at, degrees }) => svgElement("path", {
      class: name, d: kind === "read" || kind === "inhibitor" ? ring : "M0 0l1 .4v-.8z",
      transform: `translate(${at}) rotate(${degrees}) scale(${head})`, "vector-effect": "non-scaling-stroke",
    });
    const middle = { x: (a.x + b.x) / 2 - dy * (bow / 2 + 8), y: (a.y + b.y) / 2 + dx * (bow / 2 + 8) + 4 };
    return svgElement(
      "g",
      { class: `arc ${kind}${length > LONGEST_BOLD_ARC ? " far" : ""}`, "data-from": from, "data-to": to },
      svgElement("path", { class: "line", fill: "none", d: `M${start.at}Q${control.x} ${control.y} ${end.at}` }),
      tip("head", end),
      ...(reversible ? [tip("tail", start)] : []),
      ...(weight ? [svgElement("text", { class: "weight", "text-anchor": "middle", ...middle }, weight)] : []),
    );
  }
}
