// The cell, animated. Stations stand evenly spaced, in the order of their positions.

const PITCH = clamp(1150 / stations.length, 56, 100);
const STATION = { width: Math.min(PITCH - 6, 76), height: 44 };
const HANDLING = 0.22; // the share of a carry that is drawn as its pick, and again as its place

/** The picture shrinks to fit the page only so far; beyond that it scrolls. */
function fitInto(svg, left, top, width, height) {
  const widest = width * clamp(380 / height, 0.7, 1);
  const style = `min-width: ${width * 0.52}px; max-width: ${widest}px`;
  update(svg, { viewBox: `${left} ${top} ${width} ${height}`, style });
}

/** A layout gives the point at `slot` and `reach`: 0 is the robot's base, 1 the station. */
function lineLayout(svg) {
  const pitch = clamp(720 / (stations.length - 1), PITCH, 200);
  const width = pitch * stations.length;
  const point = (slot, reach) => ({ x: (slot + 0.5) * pitch, y: 138 - reach * 92 });
  fitInto(svg, 0, 0, width, 156);
  draw(svg, "path", { class: "rail", d: `M${pitch / 3} 138H${width - pitch / 3}` });
  return {
    point,
    between: (from, to, share) => from + share * (to - from),
    name: (slot) => ({ class: "middle", x: point(slot, 1).x, y: 16 }),
    room: () => pitch - 6,
  };
}

function ringLayout(svg) {
  const count = stations.length;
  const radius = Math.max(115, (count * (STATION.width + 24)) / (2 * Math.PI));
  const point = (slot, reach) => {
    const angle = (2 * Math.PI * slot) / count;
    return { x: -radius * reach * Math.cos(angle), y: -radius * reach * Math.sin(angle) };
  };
  const isAtPole = (slot) => Math.abs(point(slot, 1).x) < radius * 0.45;
  const [width, height] = [2 * radius + 440, 2 * radius + 90];
  fitInto(svg, -width / 2, -height / 2, width, height);
  draw(svg, "circle", { class: "rail", r: radius });
  return {
    point,
    between(from, to, share) {
      const ahead = (to - from + count) % count;
      return from + share * (ahead > count / 2 ? ahead - count : ahead);
    },
    name(slot) {
      const { x, y } = point(slot, 1);
      if (isAtPole(slot)) return { class: "middle", x, y: y + (y < 0 ? -29 : 38) };
      return { class: x < 0 ? "end" : "", x: x + Math.sign(x) * (STATION.width / 2 + 8), y: y + 4 };
    },
    room: (slot) => (isAtPole(slot) ? STATION.width + 20 : 170),
  };
}

class Token {
  constructor(svg) {
    this.group = draw(svg, "g", {});
  }

  show(part, place) {
    if (part !== this.part) {
      this.part = part;
      this.group.replaceChildren();
      if (part === undefined) return;
      const width = clamp(textWidth(part) + 12, 26, STATION.width - 8);
      draw(this.group, "rect", { class: "part", x: -width / 2, y: -10, width, height: 20, rx: 10 });
      drawName(this.group, { class: "middle", y: 4 }, part, width - 6);
    }
    update(this.group, { transform: `translate(${place.x} ${place.y})` });
  }
}

class CellPicture {
  constructor(svg) {
    this.layout = cycle.is_ring ? ringLayout(svg) : lineLayout(svg);
    const drawn = stations.map((_, slot) => this.drawStation(svg, slot));
    this.arm = draw(svg, "path", { class: "arm" });
    this.base = draw(svg, "circle", { class: "robot", r: 14 });
    this.hand = draw(svg, "circle", { class: "robot", r: 6 });
    this.machines = lanes.slice(1).map((lane) => {
      return { lane, ...drawn[lane.station], token: new Token(svg) };
    });
    this.carried = new Token(svg);
  }

  drawStation(svg, slot) {
    const place = this.layout.point(slot, 1);
    const [x, y] = [place.x - STATION.width / 2, place.y - STATION.height / 2];
    const frame = draw(svg, "rect", { class: "station buffer", x, y, rx: 6, ...STATION });
    const bar = { x: x + 6, y: y + STATION.height - 8, height: 4, rx: 2 };
    const progress = draw(svg, "rect", { class: "progress", width: 0, ...bar });
    const { name, role } = stations[slot];
    drawName(svg, this.layout.name(slot), name, this.layout.room(slot));
    if (role) draw(svg, "text", { class: "middle muted", x: place.x, y: place.y + 4 }, role);
    return { place, frame, progress };
  }

  showTime() {
    const leg = legAt(state.time);
    const share = clamp((state.time - leg.start) / (leg.end - leg.start) || 0, 0, 1);
    this.showRobot(leg, share);
    for (const machine of this.machines) this.showMachine(machine);
    const fault = cycle.violations.find(({ time }) => time === state.time);
    byId("doing").textContent = fault ? describeViolation(fault) : describeLeg(leg);
    byId("doing").classList.toggle("faulty", Boolean(fault));
  }

  showRobot(leg, share) {
    const isCarrying = leg.kind === "carrying";
    const along = isCarrying ? clamp((share - HANDLING) / (1 - 2 * HANDLING), 0, 1) : share;
    const stretch = isCarrying ? Math.max(1 - Math.min(share, 1 - share) / HANDLING, 0) : 0;
    const slot = this.layout.between(leg.from, leg.to, along);
    const base = this.layout.point(slot, 0);
    const hand = this.layout.point(slot, 0.5 + stretch / 2);
    update(this.base, { cx: base.x, cy: base.y });
    update(this.hand, { cx: hand.x, cy: hand.y });
    update(this.arm, { d: `M${base.x} ${base.y}L${hand.x} ${hand.y}` });
    this.carried.show(isCarrying ? moves[leg.index].part : undefined, hand);
  }

  showMachine({ lane, place, frame, progress, token }) {
    const bar = barAt(lane, state.time);
    const stay = bar && stays[bar.of];
    let done = 0;
    if (bar?.kind === "processing") {
      const elapsed = (state.time - stay.start + 2 * cycle.length) % cycle.length;
      done = clamp(elapsed / (stay.ready - stay.start), 0, 1);
    }
    update(frame, { class: `station ${bar?.kind ?? ""}` });
    update(progress, { width: done * (STATION.width - 12) });
    token.show(stay?.part, place);
  }
}
