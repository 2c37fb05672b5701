// The picture of the net: lighting nodes up, zooming, and showing tokens.

const ZOOM_STEP = 1.5;
const READABLE_SCALE = 0.85;
const MOVE_MILLISECONDS = 320;

class Picture {
  constructor(names, glyphs, onPick) {
    this.glyphs = glyphs;
    this.canvas = byId("canvas");
    this.svg = this.canvas.querySelector("svg");
    this.nodes = new Map(all(".node", this.svg).map((node) => [node.dataset.node, node]));
    this.arcs = all(".arc", this.svg);
    this.zoom = 1;
    for (const [key, node] of this.nodes) {
      node.setAttribute("role", "button");
      node.setAttribute("aria-label", `${key[0] === "p" ? "place" : "transition"} ${names[key]}`);
      node.addEventListener("click", () => onPick(key));
      node.addEventListener("keydown", (event) => {
        if (event.key !== "Enter" && event.key !== " ") return;
        event.preventDefault();
        onPick(key);
      });
    }
    rove(this.svg, () => [...this.nodes.values()]);
    byId("zoom-in").addEventListener("click", () => this.zoomTo(this.zoom * ZOOM_STEP));
    byId("zoom-out").addEventListener("click", () => this.zoomTo(this.zoom / ZOOM_STEP));
    byId("zoom-fit").addEventListener("click", () => this.zoomTo(1));
    byId("full-screen").hidden = !document.fullscreenEnabled;
    byId("full-screen").addEventListener("click", () =>
      (document.fullscreenElement ? document.exitFullscreen() : byId("figure").requestFullscreen()));
    addEventListener("resize", () => this.canvas.offsetWidth !== this.canvasWidth && this.zoomTo(1));
    this.canvas.addEventListener("pointermove", (event) => {
      if (event.pointerType === "mouse" && event.buttons === 1) {
        this.canvas.scrollBy(-event.movementX, -event.movementY);
      }
    });
    this.openReadably();
  }

  /** A long, thin picture would fit only as a speck, so it opens at its start, to be scrolled. */
  openReadably() {
    const { width, height } = this.svg.viewBox.baseVal;
    const frameHeight = parseFloat(getComputedStyle(this.svg).maxHeight);
    const filling = Math.max(this.canvas.clientWidth / width, frameHeight / height);
    const gain = Math.min(READABLE_SCALE, 0.9 * filling) / this.svg.getScreenCTM().a;
    this.zoomTo(gain > 2 ? gain : 1);
    this.canvas.scrollTo(0, 0);
  }

  /** Lights up the nodes and their arcs, and returns how many of them are drawn. */
  light(keys, { dim = true } = {}) {
    const lit = new Set(keys);
    const near = new Set();
    for (const arc of this.arcs) {
      const ends = [arc.dataset.from, arc.dataset.to];
      if (arc.classList.toggle("lit", ends.some((end) => lit.has(end)))) ends.forEach((end) => near.add(end));
    }
    for (const [key, node] of this.nodes) {
      node.classList.toggle("lit", lit.has(key));
      node.classList.toggle("near", near.has(key));
    }
    const drawn = keys.filter((key) => this.nodes.has(key));
    this.svg.classList.toggle("dimmed", dim && drawn.length > 0);
    if (drawn.length && this.zoom > 1) this.centreOn(this.nodes.get(drawn[0]));
    return drawn.length;
  }

  centreOn(node) {
    const [box, frame] = [node, this.canvas].map((part) => part.getBoundingClientRect());
    const middle = (low, high) => (box[low] + box[high] - frame[low] - frame[high]) / 2;
    this.canvas.scrollBy(middle("left", "right"), middle("top", "bottom"));
  }

  /** 1 fits the frame. The frame keeps its size, and the middle of the view stays where it is. */
  zoomTo(wanted) {
    const { canvas, svg } = this;
    const middleX = (canvas.scrollLeft + canvas.clientWidth / 2) / canvas.scrollWidth;
    const middleY = (canvas.scrollTop + canvas.clientHeight / 2) / canvas.scrollHeight;
    canvas.classList.remove("zoomed");
    svg.style.width = canvas.style.height = "";
    const natural = svg.viewBox.baseVal;
    const fitted = natural.width * svg.getScreenCTM().a;
    this.canvasWidth = canvas.offsetWidth;
    this.zoom = Math.max(1, Math.min(wanted, (3 * natural.width) / fitted));
    if (this.zoom < 1.01) return;
    canvas.style.height = `min(var(--canvas-height), ${svg.getBoundingClientRect().height * this.zoom + 20}px)`;
    canvas.classList.add("zoomed");
    svg.style.width = `${fitted * this.zoom}px`;
    canvas.scrollTo(
      middleX * canvas.scrollWidth - canvas.clientWidth / 2,
      middleY * canvas.scrollHeight - canvas.clientHeight / 2,
    );
  }

  showTokens(key, count) {
    const node = this.nodes.get(key);
    if (!node) return;
    const [dots, text, size] = this.glyphs[count];
    node.dataset.tokens = count;
    node.querySelector(".dots").setAttribute("d", dots);
    node.querySelector(".count").textContent = text;
    node.querySelector(".count").setAttribute("font-size", size);
  }

  /** Sends a token along each input arc of the transition, and then along each output arc. */
  async moveTokens(transition, whenTaken) {
    this.stopTokens();
    if (matchMedia("(prefers-reduced-motion: reduce)").matches) return;
    const along = (selector) => Promise.all(all(`${selector} .line`, this.svg).map((line) => {
      const token = document.createElementNS(this.svg.namespaceURI, "circle");
      token.setAttribute("r", 5.5);
      token.setAttribute("class", "moving");
      token.style.offsetPath = `path("${line.getAttribute("d")}")`;
      this.svg.append(token);
      const move = token.animate({ offsetDistance: ["0%", "100%"] }, MOVE_MILLISECONDS);
      return move.finished.finally(() => token.remove());
    }));
    whenTaken();
    await along(`.input[data-to="${transition}"]`);
    await along(`.output[data-from="${transition}"]`);
  }

  stopTokens() {
    for (const token of all(".moving", this.svg)) token.getAnimations().forEach((move) => move.cancel());
  }
}
