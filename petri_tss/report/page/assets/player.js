// Steps through a trace. Every marking was worked out in advance, so there is no firing rule here.

const PLAY_MILLISECONDS = 1000;

class Player {
  constructor(picture, say) {
    Object.assign(this, { picture, say });
    this.bar = byId("player");
    this.slider = byId("position");
    this.steps = [];
    this.chips = [];
    this.position = 0;
    byId("step-back").addEventListener("click", () => this.seek(this.position - 1));
    byId("step-next").addEventListener("click", () => this.seek(this.position + 1));
    byId("play").addEventListener("click", () => (this.timer ? this.pause() : this.play()));
    this.slider.addEventListener("input", () => this.seek(this.slider.valueAsNumber));
    this.bar.addEventListener("keydown", (event) => {
      const move = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
      if (move && event.target !== this.slider) this.seek(this.position + move);
    });
  }

  open(run, steps) {
    this.steps = steps;
    this.chips = all(".step", run);
    this.property = run.closest(".verdict").querySelector(".property").textContent;
    this.slider.max = steps.length;
    this.bar.hidden = false;
    this.seek(0);
  }

  close() {
    if (this.bar.hidden) return;
    this.seek(0);
    this.bar.hidden = true;
  }

  play() {
    if (this.position === this.steps.length) this.goTo(0);
    const advance = () => {
      this.goTo(this.position + 1);
      if (this.position === this.steps.length) this.pause();
    };
    byId("play").textContent = "Pause";
    this.timer = setInterval(advance, PLAY_MILLISECONDS);
    advance();
  }

  pause() {
    this.timer = clearInterval(this.timer);
    byId("play").textContent = "Play";
  }

  seek(position) {
    this.pause();
    if (position >= 0 && position <= this.steps.length) this.goTo(position);
  }

  goTo(position) {
    const step = this.steps[position - 1];
    const forward = position === this.position + 1;
    this.position = this.slider.value = position;
    byId("step-back").ariaDisabled = position === 0;
    byId("step-next").ariaDisabled = position === this.steps.length;
    for (const chip of this.chips) chip.removeAttribute("aria-current");
    this.chips[step?.written]?.setAttribute("aria-current", "step");
    this.picture.stopTokens();
    this.picture.light(step ? [step.transition] : [], { dim: false, alone: this.picture.options.alone });
    this.describe(step);
    if (!forward) return this.showMarking(position);
    this.showMarking(position - 1);
    const take = () => step.changes
      .filter(([, before, after]) => Number(after) < Number(before))
      .forEach(([place, , after]) => this.picture.showTokens(place, after));
    // A move that a later step cuts short rejects, and that step shows its own marking.
    this.picture.moveTokens(step.transition, take).then(() => this.showMarking(this.position), () => {});
  }

  showMarking(position) {
    const tokens = new Map();
    this.steps.forEach(({ changes }, index) => {
      for (const [place, before, after] of changes) {
        if (index < position) tokens.set(place, after);
        else if (!tokens.has(place)) tokens.set(place, before);
      }
    });
    tokens.forEach((count, place) => this.picture.showTokens(place, count));
  }

  describe(step) {
    const where = `Step ${this.position} of ${this.steps.length}`;
    if (!step) return this.say(where, `${this.property}: the initial marking`);
    this.say(step.round ? `${where}, round ${step.round} of the loop` : where, step.told);
  }
}
