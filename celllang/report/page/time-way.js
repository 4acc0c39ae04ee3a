// The time-way diagram: each robot's way between the stations, and the stays on them.

const WAY_STEP = 3; // pixels between the points of a hoist that gives way

class TimeWay extends Chart {
  constructor(svg) {
    const gap = stations.length > 8 ? 6 : 12;
    const rows = stations.map(({ name }, slot) => {
      const places = lanesOf("place", slot);
      const height = clamp(6 * places.length, 9, 48);
      return { name, places, above: gap, height, below: gap };
    });
    super(svg, rows);
    for (const { name, hue } of robots.length > 1 ? robots : []) {
      const entry = byId("ways").appendChild(document.createElement("span"));
      const key = draw(entry, "svg", { width: 22, height: 14 });
      draw(key, "path", { class: "way carrying", style: hue, d: "M2 7h18" });
      entry.append(name);
    }
  }

  rowOf = (station) => this.rows[station];

  y(slot) {
    const [low, high] = [Math.floor(slot), Math.ceil(slot)].map((at) => this.rows[at].middle);
    return low + (slot % 1) * (high - low);
  }

  drawRows() {
    const levels = this.rows.map(({ middle }) => `M${this.left} ${middle}H${this.right}`);
    draw(this.svg, "path", { class: "rule", d: levels.join("") });
    for (const { places, middle, height } of this.rows) {
      const each = height / places.length;
      places.forEach(({ bars }, at) => {
        this.drawBars(this.inView(bars), middle - height / 2 + (at + 0.5) * each, each);
      });
    }
    const count = lastStarted(moves, state.to) - lastStarted(moves, state.from);
    if (count > (this.right - this.left) / 3) {
      const place = { x: (this.left + this.right) / 2, y: this.y(0) - 4 };
      draw(this.svg, "text", { class: "middle minor", ...place }, "Zoom in to see the way");
    } else {
      for (const robot of robots) this.drawWay(robot);
    }
  }

  /** One robot's way has the colours of its parts. Several robots have a colour each. */
  drawWay(robot) {
    // Robots at one station are drawn side by side.
    const aside = (robot.index - (robots.length - 1) / 2) * Math.min(4, 12 / robots.length);
    const group = draw(this.svg, "g", { transform: `translate(0 ${aside})` });
    let last;
    for (const leg of this.inView(robot.bars)) {
      // A trip between two stations at one position takes no time, and has no bar.
      if (last?.until === leg.since && last.to !== leg.from && robot.track.length === 1) {
        const d = `M${this.x(leg.since)} ${this.y(last.to)}V${this.y(leg.from)}`;
        draw(group, "path", { class: "way travelling", style: robot.hue, d });
      }
      last = leg;
      const held = robot.grippers.map((lane) => barAt(lane, (leg.start + leg.end) / 2));
      const part = ["handling", "carrying"].includes(leg.kind) ? leg : held.findLast(Boolean);
      const kind = leg.kind === "waiting" ? "waiting" : part ? "carrying" : "travelling";
      const marks = part ? partMarks(part) : {};
      if (robots.length > 1) marks.style = robot.hue;
      draw(group, "path", { class: `way ${kind}`, ...marks, d: this.trace(robot, leg) });
    }
  }

  trace(robot, leg) {
    const [start, end] = [leg.start, leg.end].map((time) => clamp(time, state.from, state.to));
    const givesWay = robot.track.length > 1 && leg.kind !== "carrying";
    if (!givesWay) {
      const [from, to] = [this.y(leg.from), this.y(leg.to)];
      const point = (time) => `${this.x(time)} ${from + shareOf(leg, time) * (to - from)}`;
      return `M${point(start)}L${point(end)}`;
    }
    const steps = Math.max(Math.ceil((this.x(end) - this.x(start)) / WAY_STEP), 1);
    const points = Array.from({ length: steps + 1 }, (_, step) => {
      const time = start + ((end - start) * step) / steps;
      return `${this.x(time)} ${this.y(slotOf(robot, time))}`;
    });
    return `M${points.join("L")}`;
  }

  describeRow({ places, middle, height }, time, y) {
    const away = (robot) => Math.abs(this.y(slotOf(robot, time)) - y);
    const nearest = robots.reduce((one, other) => (away(other) < away(one) ? other : one));
    const at = Math.floor(((y - middle) / height + 0.5) * places.length);
    const lane = places[clamp(at, 0, places.length - 1)];
    const bar = lane && barAt(lane, time);
    if (bar && away(nearest) > 6) return describeBar(lane, bar);
    return describeLeg(nearest, legAt(nearest, time), time);
  }
}
