// The frame round a drawing: its scale, and which part of it is in view. Boxes are in the drawing's units.

const ZOOM_STEP = 1.5;
const LARGEST_SCALE = 3;
const FRAME_MARGIN = 12;
const NAME_SIZE = 14;
const READABLE_SCALE = 10.5 / NAME_SIZE;
const LEGIBLE_SCALE = 4.5 / NAME_SIZE;

const middleOf = (box) => ({ x: (box.left + box.right) / 2, y: (box.top + box.bottom) / 2 });
const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
const enclosing = (boxes) => boxes.reduce((a, b) => ({
  left: Math.min(a.left, b.left), top: Math.min(a.top, b.top),
  right: Math.max(a.right, b.right), bottom: Math.max(a.bottom, b.bottom),
}));

class Viewport {
  constructor(canvas, svg, onResize) {
    this.canvas = canvas;
    byId("zoom-in").addEventListener("click", () => this.zoomBy(ZOOM_STEP));
    byId("zoom-out").addEventListener("click", () => this.zoomBy(1 / ZOOM_STEP));
    byId("zoom-fit").addEventListener("click", () => this.fit());
    byId("full-screen").hidden = !document.fullscreenEnabled;
    byId("full-screen").addEventListener("click", () =>
      (document.fullscreenElement ? document.exitFullscreen() : byId("figure").requestFullscreen()));
    let width = canvas.offsetWidth;
    addEventListener("resize", () => {
      if (canvas.offsetWidth === width) return; // a phone's address bar changes only the height
      width = canvas.offsetWidth;
      this.fit();
      onResize();
    });
    this.followGestures();
    canvas.classList.add("live");
    this.show(svg);
  }

  /** Dragging scrolls. A pinch zooms, and so does the wheel with Ctrl, as which a touchpad's pinch arrives. */
  followGestures() {
    const { canvas } = this;
    canvas.addEventListener("pointermove", (event) => {
      if (event.pointerType === "mouse" && event.buttons === 1) canvas.scrollBy(-event.movementX, -event.movementY);
    });
    canvas.addEventListener("wheel", (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      this.zoomBy(Math.exp(-Math.max(-40, Math.min(40, event.deltaY)) / 100), event.clientX, event.clientY);
    }, { passive: false });
    let span = 0;
    const pinch = ({ touches: [a, b], type }) => {
      const now = b ? Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY) : 0;
      if (type === "touchmove" && now && span) {
        this.zoomBy(now / span, (a.clientX + b.clientX) / 2, (a.clientY + b.clientY) / 2);
      }
      span = now;
    };
    for (const type of ["touchstart", "touchmove"]) canvas.addEventListener(type, pinch, { passive: true });
  }

  /** The largest that the frame gets, in pixels, less its margins. */
  get room() {
    const height = parseFloat(getComputedStyle(this.canvas).maxHeight);
    return { width: this.canvas.offsetWidth - 2 * FRAME_MARGIN, height: height - 2 * FRAME_MARGIN };
  }

  get extent() {
    const { x, y, width, height } = this.svg.viewBox.baseVal;
    return { left: x, top: y, right: x + width, bottom: y + height };
  }

  scaleToFit(box) {
    const { width, height } = this.room;
    return Math.min(width / (box.right - box.left), height / (box.bottom - box.top));
  }

  get fittedScale() {
    return Math.min(document.fullscreenElement ? 2 : 1, this.scaleToFit(this.extent));
  }

  show(svg) {
    this.svg?.classList.add("behind");
    this.svg = svg;
    svg.classList.remove("behind");
    this.fit();
  }

  fit() {
    this.setScale(this.fittedScale);
  }

  setScale(wanted) {
    const { svg } = this;
    const fitted = this.fittedScale;
    this.scale = Math.min(wanted, LARGEST_SCALE);
    svg.style.width = `${svg.viewBox.baseVal.width * this.scale}px`;
    svg.style.setProperty("--scale", this.scale);
    svg.classList.toggle("distant", this.scale < LEGIBLE_SCALE);
    this.canvas.classList.toggle("small", fitted >= READABLE_SCALE);
    this.canvas.classList.toggle("zoomed", this.scale > 1.01 * fitted);
  }

  /** The point of the window at (x, y), or else the middle of the frame, keeps what it shows. */
  zoomBy(factor, x, y) {
    const middle = middleOf(this.canvas.getBoundingClientRect());
    const spot = new DOMPoint(x ?? middle.x, y ?? middle.y);
    const point = spot.matrixTransform(this.svg.getScreenCTM().inverse());
    this.setScale(Math.max(this.fittedScale, this.scale * factor));
    this.bring(point, x === undefined ? undefined : spot);
  }

  /** Scrolls a point of the drawing to a point of the window, or else to the middle of the frame. */
  bring(point, spot = middleOf(this.inside)) {
    const now = DOMPoint.fromPoint(point).matrixTransform(this.svg.getScreenCTM());
    this.canvas.scrollBy(now.x - spot.x, now.y - spot.y);
  }

  /** The frame in the window, without its scroll bars. */
  get inside() {
    const { left, top } = this.canvas.getBoundingClientRect();
    return { left, top, right: left + this.canvas.clientWidth, bottom: top + this.canvas.clientHeight };
  }

  shows(box) {
    const { a: scale, e, f } = this.svg.getScreenCTM();
    const frame = this.inside;
    return frame.left <= box.left * scale + e && box.right * scale + e <= frame.right
      && frame.top <= box.top * scale + f && box.bottom * scale + f <= frame.bottom;
  }

  /** Centres the box at this scale, unless it can be read where it is. */
  reveal(box, scale) {
    if (this.scale >= READABLE_SCALE && this.shows(box)) return;
    this.setScale(scale);
    this.bring(middleOf(box));
  }
}
