// What the Gantt chart and the time-way diagram share. Both draw only the time that is in view.

const box = (left, right, top, height) => `M${left} ${top}H${right}v${height}H${left}z`;
const arrow = (x, y) => `M${x} ${y - 5}l7 5l-7 5z`;

const partMarks = (bar) =>
  bar.part === null ? {} : { style: colourOf(bar), "data-part": namesOf(bar)[0] };
const DENSE_KINDS = new Set(lanes.flatMap(({ bars }) => bars.map(({ kind }) => kind)));
DENSE_KINDS.delete("waiting");

function roundTimes(from, to, most) {
  const least = (to - from) / Math.max(most, 1);
  const power = 10 ** Math.floor(Math.log10(least));
  const step = power * [1, 2, 5, 10, 20].find((factor) => power * factor >= least);
  const times = [];
  for (let index = Math.ceil(from / step); index * step <= to; index++) {
    times.push(Number((index * step).toPrecision(12)));
  }
  return times;
}

const CLOCK_STEPS = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 21600, 43200];

/** Times with their labels: round clock times, where the log had a clock. */
function axisTicks(from, to, most) {
  if (!cycle.clock) return roundTimes(from, to, most).map((time) => [time, String(time)]);
  const unit = cycle.clock.seconds_per_unit;
  const least = ((to - from) * unit) / Math.max(most, 1);
  const step = CLOCK_STEPS.find((each) => each >= least) ?? 86400 * Math.ceil(least / 86400);
  const ticks = [];
  const first = from + ((step - (clockFace(from) % step)) % step) / unit;
  for (let time = first; time <= to; time += step / unit) {
    ticks.push([time, moment(time).slice(0, step < 60 ? 8 : 5)]);
  }
  return ticks;
}

/** Named rows over a time axis, with the violations and the playhead. */
class Chart {
  /** A row has a `name`, and the `above`, `height` and `below` of its bars. */
  constructor(svg, rows) {
    Object.assign(this, { svg, rows });
    this.bottom = this.top = cycle.violations.length ? 24 : 4;
    for (const row of rows) {
      row.middle = this.bottom + row.above + row.height / 2;
      row.bottom = this.bottom += row.above + row.height + row.below;
    }
  }

  x = (time) =>
    this.left + ((time - state.from) / (state.to - state.from)) * (this.right - this.left);
  timeAt = (x) =>
    state.from + ((x - this.left) / (this.right - this.left)) * (state.to - state.from);
  sides = (span) => [span.start, span.end].map((t) => this.x(clamp(t, state.from, state.to)));

  /** By default as wide as the screen has it. */
  render(width = this.svg.getBoundingClientRect().width) {
    this.width = width;
    const widest = Math.max(...[...lanes, ...stations].map(({ name }) => textWidth(name)));
    this.left = Math.min(widest, width / 4) + 16;
    this.right = Math.max(width - 14, this.left + 1);
    update(this.svg, { viewBox: `0 0 ${width} ${this.bottom + 40}` });
    this.svg.replaceChildren();
    this.followed = undefined;
    this.drawFrame();
    this.drawRows();
    this.drawViolations();
    this.playhead = draw(this.svg, "line", { class: "playhead", y1: this.top, y2: this.bottom });
    this.showTime();
  }

  fitWidth() {
    if (this.svg.getBoundingClientRect().width !== this.width) this.render();
  }

  showTime() {
    const x = this.x(state.time);
    const isInView = state.from <= state.time && state.time <= state.to;
    update(this.playhead, { x1: x, x2: x, visibility: isInView ? "visible" : "hidden" });
  }

  drawFrame() {
    const { svg, left, right, top, bottom } = this;
    for (const { name, middle, role } of this.rows) {
      const look = role === "gripper" ? "end minor" : "end";
      drawName(svg, { class: look, x: left - 14, y: middle + 4 }, name, left - 15);
    }
    for (const [time, label] of axisTicks(state.from, state.to, (right - left) / 70)) {
      const x = this.x(time);
      draw(svg, "path", { class: "rule", d: `M${x} ${top}V${bottom + 4}` });
      if (x + textWidth(label) / 2 > right + 14) continue;
      draw(svg, "text", { class: "middle muted", x, y: bottom + 18 }, label);
    }
    draw(svg, "text", { class: "middle minor", x: (left + right) / 2, y: bottom + 35 }, cycle.axis);
    draw(svg, "path", { class: "rule", d: `M${right} ${top}V${bottom}` });
    draw(svg, "path", { class: "axis", d: `M${left} ${bottom}H${right}` });
  }

  violationsInView = () =>
    cycle.violations.filter(({ time }) => state.from <= time && time <= state.to);

  drawViolations() {
    let [lastLine, lastBadge] = [-Infinity, -Infinity];
    for (const violation of this.violationsInView()) {
      const x = this.x(violation.time);
      if (x - lastLine < 3) continue;
      lastLine = x;
      draw(this.svg, "path", { class: "fault", d: `M${x} 16V${this.bottom}` });
      const row = this.rowOf(violation.station);
      if (row) draw(this.svg, "circle", { class: "fault-spot", cx: x, cy: row.middle, r: 4 });
      const width = Math.max(16, textWidth(violation.number) + 4);
      if (x - lastBadge < width + 2) continue;
      lastBadge = x;
      draw(this.svg, "rect", { class: "fault", x: x - width / 2, y: 2, width, height: 15, rx: 8 });
      draw(this.svg, "text", { class: "middle on-fault", x, y: 13 }, violation.number);
    }
  }

  /** What the tooltip says at a point, if anything. */
  describe(x, y) {
    const reach = y < this.top ? 10 : 4;
    const near = this.violationsInView().filter(({ time }) => Math.abs(this.x(time) - x) <= reach);
    if (near.length) {
      const lines = near.slice(0, 4).map(describeViolation);
      return [...lines, ...(near.length > 4 ? [`and ${near.length - 4} more`] : [])].join("\n");
    }
    const row = y >= this.top && this.rows.find(({ bottom }) => y < bottom);
    return row && this.left <= x && x <= this.right ? this.describeRow(row, this.timeAt(x), y) : "";
  }

  /** Fades every part but the one called `name`. */
  follow(name) {
    if (name === this.followed) return;
    this.followed = name;
    for (const mark of this.svg.querySelectorAll("[data-part]")) {
      mark.classList.toggle("faded", name !== undefined && mark.dataset.part !== name);
    }
  }

  inView(bars) {
    const started = bars.slice(0, lastStarted(bars, state.to) + 1);
    return started.filter((bar) => bar.end > state.from && bar.start <= state.to);
  }

  isDense = (bars) => bars.length > (this.right - this.left) / 3;

  drawBars(bars, middle, height) {
    if (this.isDense(bars)) return this.drawShares(bars, middle, height);
    for (const bar of bars) {
      const [left, right] = this.sides(bar);
      if (bar.kind === "travelling" || bar.kind === "waiting") {
        draw(this.svg, "path", { class: bar.kind, d: `M${left} ${middle}H${right}` });
        continue;
      }
      const tall = bar.kind === "swapping" ? height / 2 : height;
      const place = { x: left, y: middle - tall / 2, width: right - left || 2, height: tall };
      if (bar.kind === "holding") place.rx = Math.min(tall, right - left) / 2;
      draw(this.svg, "rect", { class: bar.kind, ...place, ...partMarks(bar) });
    }
  }

  /** Where bars are too thin to see, each narrow column shows the share of each kind. */
  drawShares(bars, middle, height) {
    const count = Math.ceil((this.right - this.left) / 6);
    const width = (this.right - this.left) / count;
    const filled = new Float64Array(count);
    for (const kind of DENSE_KINDS) {
      const shares = new Float64Array(count);
      for (const bar of bars.filter((each) => each.kind === kind)) {
        const [from, to] = this.sides(bar).map((x) => (x - this.left) / width);
        for (let at = Math.floor(from); at < Math.min(to, count); at++) {
          shares[at] += Math.min(to, at + 1) - Math.max(from, at);
        }
      }
      const columns = Array.from(shares, (share, at) => {
        const added = Math.min(share, 1 - filled[at]);
        filled[at] += added;
        const [left, top] = [this.left + at * width, middle + height * (0.5 - filled[at])];
        return added ? box(left, left + width, top, added * height) : "";
      });
      draw(this.svg, "path", { class: `dense ${kind}`, d: columns.join("") });
    }
  }
}
