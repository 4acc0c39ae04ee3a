// The Gantt chart: a lane a robot, a gripper and a place.

const LABELLED = new Set(["carrying", "handling", "holding", "processing", "resting"]);

class Gantt extends Chart {
  constructor(svg) {
    const height = lanes.length > 10 ? 18 : 24;
    const sizes = {
      robot: { above: 15, height, below: 6 },
      gripper: { above: 1, height: 15, below: 6 },
      place: { above: 3, height, below: lanes.some(({ windows }) => windows.length) ? 13 : 7 },
    };
    const rows = lanes.map((lane) => ({ ...lane, ...sizes[lane.role] }));
    super(svg, rows);
  }

  rowOf = (station) =>
    this.rows.find(({ role, owner }) => role === "place" && owner === station) ?? this.rows[0];

  drawRows() {
    for (const row of this.rows) {
      const bars = this.inView(row.bars);
      const foot = row.middle + row.height / 2;
      this.drawBars(bars, row.middle, row.height);
      if (byId("show-critical").checked) {
        const lines = bars.filter((bar) => bar.critical).map((bar) => this.sides(bar));
        const d = lines.map(([left, right]) => `M${left} ${foot + 2.5}H${right}`).join("");
        draw(this.svg, "path", { class: "critical", d });
      }
      if (this.isDense(bars)) continue;
      for (const bar of bars) this.annotate(bar, row);
      if (row.role === "robot") this.drawHeadings(bars, row.middle - row.height / 2 - 3);
      for (const window of this.inView(row.windows)) this.drawWindow(window, foot + 6);
    }
    byId("dense").hidden = !this.svg.querySelector(".dense");
  }

  annotate(bar, { role, middle }) {
    const [left, right] = this.sides(bar);
    if (role !== "robot" && cycle.is_cycle) {
      const wraps = [
        bar.since < 0 && state.from === 0 && left - 9,
        bar.until > cycle.length && state.to === cycle.length && right + 2,
      ];
      for (const x of wraps) if (x) draw(this.svg, "path", { class: "wrap", d: arrow(x, middle) });
    }
    if (right - left < 12 || !LABELLED.has(bar.kind)) return;
    const scale = role === "place" ? 1 : 10 / 12;
    const text = namesOf(bar).find((name) => scale * textWidth(name) + 3 <= right - left);
    const place = { x: (left + right) / 2, y: middle + 4 * scale };
    if (text) draw(this.svg, "text", { class: `middle on-${role}`, ...place }, text);
  }

  /** Where each bar takes its part, above it, as far as there is room. */
  drawHeadings(bars, y) {
    let freeFrom = 0;
    for (const bar of bars) {
      const sign = { carrying: "→", handling: bar.is_place ? "↓" : "↑" }[bar.kind];
      if (!sign) continue;
      const text = sign + stations[bar.to].name;
      const [[left, right], width] = [this.sides(bar), (textWidth(text) * 10) / 12];
      const x = Math.min(Math.max(left, freeFrom), this.width - width);
      if (x < freeFrom || x > (left + right) / 2) continue;
      draw(this.svg, "text", { class: "heading", x, y, ...partMarks(bar) }, text);
      freeFrom = x + width + 3;
    }
  }

  /** A bracket, which is open where the window goes on beyond what is drawn. */
  drawWindow(window, y) {
    const [left, right] = this.sides(window);
    const hasRight = window.end === window.until && window.until <= state.to;
    const ends = [window.since >= state.from && left, hasRight && right].filter(Boolean);
    const d = `M${left} ${y}H${right}${ends.map((x) => `M${x} ${y + 2}v-8`).join("")}`;
    draw(this.svg, "path", { class: "window", d });
    if (!window.is_at_limit || !hasRight) return;
    draw(this.svg, "path", { class: "limit", d: `M${right} ${y - 6}l6 6l-6 6l-6-6z` });
  }

  describeRow(row, time) {
    const bar = barAt(row, time);
    return bar ? describeBar(row, bar) : row.role === "robot" ? "" : `${row.name} is empty`;
  }
}
