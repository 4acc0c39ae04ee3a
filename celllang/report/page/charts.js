// The Gantt chart and the time-way diagram. Both draw only the stretch of time that is in view.

const box = (left, right, top, height) => `M${left} ${top}H${right}v${height}H${left}z`;
const arrow = (x, y) => `M${x} ${y - 5}l7 5l-7 5z`;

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

/** Named rows over a time axis, with the violations and the playhead. */
class Chart {
  constructor(svg, names, rowHeight) {
    Object.assign(this, { svg, names, rowHeight });
    this.top = cycle.violations.length ? 24 : 4;
    this.bottom = this.top + rowHeight * names.length;
    update(svg, { height: this.bottom + 24 });
  }

  x = (time) =>
    this.left + ((time - state.from) / (state.to - state.from)) * (this.right - this.left);
  timeAt = (x) =>
    state.from + ((x - this.left) / (this.right - this.left)) * (state.to - state.from);
  y = (row) => this.top + (row + 0.5) * this.rowHeight;
  rowAt = (y) => Math.floor((y - this.top) / this.rowHeight);
  sides = (span) => [span.start, span.end].map((t) => this.x(clamp(t, state.from, state.to)));

  render() {
    const width = (this.width = this.svg.getBoundingClientRect().width);
    const widest = Math.max(...[lanes[0], ...stations].map(({ name }) => textWidth(name)));
    this.left = Math.min(widest, width / 5) + 16;
    this.right = Math.max(width - 14, this.left + 1);
    this.svg.replaceChildren();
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
    this.names.forEach((name, row) =>
      drawName(svg, { class: "end", x: left - 14, y: this.y(row) + 4 }, name, left - 15),
    );
    for (const time of roundTimes(state.from, state.to, (right - left) / 80)) {
      const x = this.x(time);
      draw(svg, "path", { class: "rule", d: `M${x} ${top}V${bottom + 4}` });
      if (x + textWidth(time) / 2 > right + 14) continue;
      draw(svg, "text", { class: "middle muted", x, y: bottom + 18 }, time);
    }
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
      if (row >= 0) draw(this.svg, "circle", { class: "fault-spot", cx: x, cy: this.y(row), r: 4 });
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
    const row = this.rowAt(y);
    const isInside = this.left <= x && x <= this.right && row in this.names;
    return isInside ? this.describeRow(row, this.timeAt(x)) : undefined;
  }

  barsInView(lane) {
    const started = lane.bars.slice(0, lastStarted(lane.bars, state.to) + 1);
    return started.filter((bar) => bar.end > state.from && bar.start < state.to);
  }

  drawBars(bars, middle, height) {
    if (bars.length > (this.right - this.left) / 3) return this.drawShares(bars, middle, height);
    for (const bar of bars) {
      const [left, right] = this.sides(bar);
      const isLine = bar.kind === "travelling" || bar.kind === "waiting";
      const top = middle - height / 2;
      const d = isLine ? `M${left} ${middle}H${right}` : box(left, right, top, height);
      draw(this.svg, "path", { class: bar.kind, d });
    }
  }

  /** Where bars are too thin to see, each narrow column shows the share of each kind. */
  drawShares(bars, middle, height) {
    const count = Math.ceil((this.right - this.left) / 6);
    const width = (this.right - this.left) / count;
    const filled = new Float64Array(count);
    for (const kind of ["carrying", "travelling", "processing", "blocked"]) {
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

class Gantt extends Chart {
  constructor(svg) {
    const names = lanes.map(({ name }) => name);
    super(svg, names, lanes.length > 8 ? 27 : 36);
  }

  rowOf = (station) => Math.max(lanes.findIndex((lane) => lane.station === station), 0);

  drawRows() {
    const height = this.rowHeight > 30 ? 24 : 18;
    lanes.forEach((lane, row) => {
      const [bars, middle] = [this.barsInView(lane), this.y(row)];
      this.drawBars(bars, middle, height);
      for (const bar of bars) this.annotate(bar, middle, row > 0);
      if (!byId("show-critical").checked) return;
      const lines = bars.filter((bar) => bar.critical).map((bar) => this.sides(bar));
      const d = lines.map(([left, right]) => `M${left} ${middle + height / 2 + 3}H${right}`);
      draw(this.svg, "path", { class: "critical", d: d.join("") });
    });
    byId("dense").hidden = !this.svg.querySelector(".dense");
  }

  annotate(bar, middle, isStay) {
    const [left, right] = this.sides(bar);
    if (isStay && bar.from_last_cycle && state.from === 0) {
      draw(this.svg, "path", { class: "wrap", d: arrow(left - 9, middle) });
    }
    if (isStay && bar.into_next_cycle && state.to === cycle.length) {
      draw(this.svg, "path", { class: "wrap", d: arrow(right + 2, middle) });
    }
    if (right - left < 12 || !(bar.kind === "processing" || bar.kind === "carrying")) return;
    const { part } = (isStay ? stays : moves)[bar.of];
    if (textWidth(part) + (isStay ? 4 : 0) > right - left) return;
    const place = { x: (left + right) / 2, y: middle + 4 };
    draw(this.svg, "text", { class: `middle on-${bar.kind}`, ...place }, part);
  }

  describeRow(row, time) {
    const bar = barAt(lanes[row], time);
    return bar ? describeBar(lanes[row], bar) : row ? `${lanes[row].name} is empty` : undefined;
  }
}

class TimeWay extends Chart {
  constructor(svg) {
    const names = stations.map(({ name }) => name);
    super(svg, names, stations.length > 8 ? 22 : 34);
  }

  rowOf = (station) => station ?? -1;

  drawRows() {
    const levels = stations.map((_, row) => `M${this.left} ${this.y(row)}H${this.right}`);
    draw(this.svg, "path", { class: "rule", d: levels.join("") });
    for (const lane of lanes.slice(1)) {
      this.drawBars(this.barsInView(lane), this.y(lane.station), 9);
    }

    const count = lastStarted(moves, state.to) - lastStarted(moves, state.from);
    if (count > (this.right - this.left) / 3) {
      const place = { x: (this.left + this.right) / 2, y: this.y(0) - 4 };
      draw(this.svg, "text", { class: "middle muted", ...place }, "Zoom in to see the robot’s way");
      return;
    }
    const paths = { waiting: "", travelling: "", carrying: "" };
    for (const leg of legsBetween(state.from, state.to)) {
      if (leg.end < state.from || leg.start > state.to) continue;
      paths[leg.kind] += `M${this.point(leg, leg.start, 0)}L${this.point(leg, leg.end, 1)}`;
    }
    for (const kind in paths) draw(this.svg, "path", { class: `way ${kind}`, d: paths[kind] });
  }

  /** One end of a leg, or the point where the leg leaves the view. */
  point(leg, time, along) {
    const shown = clamp(time, state.from, state.to);
    const share = shown === time ? along : (shown - leg.start) / (leg.end - leg.start);
    return `${this.x(shown)} ${this.y(leg.from + share * (leg.to - leg.from))}`;
  }

  describeRow(row, time) {
    const leg = legAt(time);
    const lane = lanes.find(({ station }) => station === row);
    const isOnWay = Math.min(leg.from, leg.to) <= row && row <= Math.max(leg.from, leg.to);
    const bar = lane && barAt(lane, time);
    return bar && !isOnWay ? describeBar(lane, bar) : describeLeg(leg);
  }
}
