// The picture of the net: lighting nodes up, bringing them into view, and showing tokens.

const MOVE_MILLISECONDS = 320;
const SMALLEST_SCALE_FOR_LARGE_NAMES = 0.2;
const CLOSE_SCALE = 0.9;

const around = (nodes) => enclosing(nodes.flatMap(({ shape, name }) => [shape, name]));
const nodesIn = (svg) => new Map(all(".node", svg).map((node) => [node.dataset.node, node]));

/** The box of a node's shape, that of its name, and the point of the name that is nearest to the shape. */
function measured(node) {
  const { e: x, f: y } = node.transform.baseVal[0].matrix;
  const [shape, name] = [".shape", ".name"].map((part) => {
    const box = node.querySelector(part).getBBox();
    const bold = part === ".name" ? 0.08 * box.width : 0;
    const [left, top] = [x + box.x, y + box.y];
    return { left: left - bold, top, right: left + box.width + bold, bottom: top + box.height };
  });
  const anchor = { x: Math.min(Math.max(x, name.left), name.right), y: Math.min(Math.max(y, name.top), name.bottom) };
  return { shape, name, anchor, origin: `${anchor.x - x}px ${anchor.y - y}px` };
}

/** The box of a name that has grown by this factor, away from its node. */
function grown({ name, anchor }, factor) {
  const [x, y] = [anchor.x, anchor.y].map((origin) => (value) => origin + factor * (value - origin));
  return { left: x(name.left), top: y(name.top), right: x(name.right), bottom: y(name.bottom) };
}

class Picture {
  constructor({ names, remarks, arcs, cut, marking, glyphs }, onPick) {
    Object.assign(this, { names, marking, glyphs, onPick });
    const arcsAt = new Map(Object.keys(names).map((key) => [key, []]));
    for (const [from, to, kind, weight, reversible] of arcs) {
      const arc = { from, to, kind: kind || (from[0] === "p" ? "input" : "output"), weight, reversible };
      for (const end of [from, to]) arcsAt.get(end).push(arc);
    }
    const caption = (key) => names[key] + (remarks[key] ?? "");
    this.net = { caption, cut: new Set(cut), arcsAt: (key) => arcsAt.get(key) };
    this.canvas = byId("canvas");
    this.whole = this.canvas.querySelector("svg");
    this.wholeNodes = this.nodes = this.activate(this.whole);
    this.boxes = new Map([...this.nodes].map(([key, node]) => [key, measured(node)]));
    this.keys = [];
    this.view = new Viewport(this.canvas, this.whole, () => this.light(this.keys, this.options));
    byId("alone").addEventListener("click", () => this.light(this.keys, { ...this.options, alone: !this.part }));
  }

  activate(svg) {
    const nodes = nodesIn(svg);
    for (const [key, node] of nodes) {
      node.setAttribute("role", "button");
      node.setAttribute("aria-label", `${key[0] === "p" ? "place" : "transition"} ${this.names[key]}`);
      node.addEventListener("click", () => this.onPick(key));
      node.addEventListener("keydown", (event) => {
        if (event.key !== "Enter" && event.key !== " ") return;
        event.preventDefault();
        this.onPick(key);
      });
    }
    rove(svg, () => [...nodes.values()]);
    return nodes;
  }

  /**
   * Lights up the nodes and their arcs where they can be read: in the net if possible, and else drawn alone.
   * `alone` decides that outright.
   */
  light(keys, options = {}) {
    const { dim = true, alone } = options;
    Object.assign(this, { keys, options });
    const inTheNet = keys.every((key) => this.boxes.has(key));
    this.mark([]);
    this.part?.svg.remove();
    if (this.part) this.view.show(this.whole);
    this.part = null;
    const framing = keys.length && inTheNet && !alone && this.framing(keys);
    if (framing || !keys.length || (inTheNet && alone === false)) {
      this.nodes = this.wholeNodes;
      if (keys.length) this.frame(keys, framing);
    } else {
      this.drawAlone(keys);
    }
    this.mark(keys);
    this.view.svg.classList.toggle("dimmed", dim && keys.length > 0 && !this.part);
    byId("alone").hidden = !keys.length || !inTheNet;
    byId("alone").textContent = this.part ? "Show in the net" : "Show alone";
    byId("whole-note").hidden = Boolean(this.part);
    byId("part-note").textContent = this.part?.note ?? "";
  }

  mark(keys) {
    const { svg } = this.view;
    for (const old of all(".lit, .near", svg)) old.classList.remove("lit", "near");
    const lit = new Set(keys);
    for (const key of keys) this.nodes.get(key)?.classList.add("lit");
    for (const arc of keys.length ? all(".arc", svg) : []) {
      const ends = [arc.dataset.from, arc.dataset.to];
      if (!ends.some((end) => lit.has(end))) continue;
      arc.classList.add("lit");
      for (const end of ends) this.nodes.get(end).classList.add("near");
    }
  }

  /** A box and a scale that show the nodes and those that join them, with names that can be read; or null. */
  framing(keys) {
    if (keys.length > MOST_NODES_IN_A_PART) return null;
    const boxesOf = (some) => some.map((key) => this.boxes.get(key)).filter(Boolean);
    const [own, joining] = [boxesOf(keys), boxesOf(joiningNodes(this.net, new Set(keys)))];
    const box = around([...own, ...joining]);
    const scale = Math.min(CLOSE_SCALE, this.view.scaleToFit(box));
    if (scale >= READABLE_SCALE) return { box, scale };
    return keys.length > 1 ? this.withLargeNames(own, joining, scale) : { box: around(own), scale: READABLE_SCALE };
  }

  /** From further off, the lit nodes' names grow to stay readable. Null if they would then collide. */
  withLargeNames(own, joining, largest) {
    const shapes = [...own, ...joining].map(({ shape }) => shape);
    for (let scale = largest; scale > SMALLEST_SCALE_FOR_LARGE_NAMES; scale *= 0.97) {
      const names = own.map((boxes) => grown(boxes, READABLE_SCALE / scale));
      const box = enclosing([...shapes, ...names]);
      if (this.view.scaleToFit(box) < scale) continue;
      const clash = (name, i) =>
        own.some(({ shape }, j) => i !== j && (overlap(name, names[j]) || overlap(name, shape)));
      return names.some(clash) ? null : { box, scale };
    }
    return null;
  }

  /** With no `framing`, the nodes are brought into view all the same, too small for their names. */
  frame(keys, framing) {
    for (const key of keys) {
      this.nodes.get(key).querySelector(".name").style.transformOrigin = this.boxes.get(key).origin;
    }
    this.whole.classList.toggle("large-names", Boolean(framing));
    const box = framing?.box ?? around(keys.map((key) => this.boxes.get(key)));
    this.view.reveal(box, framing?.scale ?? Math.min(CLOSE_SCALE, this.view.scaleToFit(box)));
  }

  drawAlone(keys) {
    this.part = new Part(this.net, keys, this.view.room);
    this.canvas.append(this.part.svg);
    this.nodes = this.activate(this.part.svg);
    for (const key of this.nodes.keys()) if (key[0] === "p") this.showTokens(key, this.marking[key] ?? "0");
    this.view.show(this.part.svg);
    this.view.setScale(1);
    this.canvas.scrollTo(0, 0);
    if (keys.length === 1) this.view.bring(this.part.form.spots.get(keys[0]));
  }

  showTokens(key, count) {
    this.marking[key] = count;
    const [dots, text, size] = this.glyphs[count];
    for (const node of new Set([this.wholeNodes.get(key), this.nodes.get(key)])) {
      node?.querySelector(".dots").setAttribute("d", dots);
      node?.querySelector(".count").replaceChildren(text);
      node?.querySelector(".count").setAttribute("font-size", size);
    }
  }

  /** Sends a token along each input arc of the transition, and then along each output arc. */
  async moveTokens(transition, whenTaken) {
    this.stopTokens();
    if (matchMedia("(prefers-reduced-motion: reduce)").matches) return;
    const { svg } = this.view;
    const along = (selector) => Promise.all(all(`${selector} .line`, svg).map((line) => {
      const token = svgElement("circle", { class: "moving", r: 5.5 });
      token.style.offsetPath = `path("${line.getAttribute("d")}")`;
      svg.append(token);
      const move = token.animate({ offsetDistance: ["0%", "100%"] }, MOVE_MILLISECONDS);
      return move.finished.finally(() => token.remove());
    }));
    whenTaken();
    await along(`.input[data-to="${transition}"]`);
    await along(`.output[data-from="${transition}"]`);
  }

  stopTokens() {
    for (const token of all(".moving", this.canvas)) token.getAnimations().forEach((move) => move.cancel());
  }
}
