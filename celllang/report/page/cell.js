// The cell, animated.

const HANDLING = 0.22; // the share of a carry that is drawn as its pick, and again as its place
const MOST_PLACES_DRAWN = 64;

/** A part, in a space of that size. */
class Token {
  constructor(svg, width, height) {
    Object.assign(this, { group: draw(svg, "g", {}), width, height, key: null });
  }

  show(bar, place) {
    const names = bar && bar.part !== null ? namesOf(bar) : [];
    if (names[0] !== this.key) {
      this.key = names[0];
      this.group.replaceChildren();
      if (names.length) this.draw(names, colourOf(bar));
    }
    update(this.group, { transform: `translate(${place.x} ${place.y})` });
  }

  draw(names, style) {
    const text = names.find((name) => textWidth(name) + 6 <= this.width) ?? names.at(-1);
    const [width, height] = [Math.min(Math.max(textWidth(text) + 12, 26), this.width), this.height];
    const shape = { x: -width / 2, y: -height / 2, width, height, rx: height / 2 };
    draw(this.group, "rect", { class: "part", style, ...shape });
    if (height >= 14) drawName(this.group, { class: "middle", y: 4 }, text, width - 3);
  }
}

class CellPicture {
  constructor(svg) {
    this.svg = svg;
    this.layout = cycle.is_ring ? ringLayout(svg) : lineLayout(svg);
    const places = stations.flatMap((_, slot) => this.drawStation(slot));
    const arms = robots.map((robot) => this.drawRobot(robot));
    // Parts come last, and so lie on top.
    this.places = places.map((each) => {
      const token = new Token(svg, each.width - 4, Math.min(each.height - 10, 20));
      return { ...each, token };
    });
    this.arms = arms.map((each) => {
      const width = each.hands.length > 1 ? STATION.width * 0.6 : STATION.width - 8;
      return { ...each, tokens: each.hands.map(() => new Token(svg, width, 20)) };
    });
  }

  /** Gives the station's places that are ever used. */
  drawStation(slot) {
    const { svg } = this;
    const middle = this.layout.station(slot);
    const [left, top] = [middle.x - STATION.width / 2, middle.y - STATION.height / 2];
    const { name, role, holds } = stations[slot];
    drawName(svg, this.layout.name(slot), name, this.layout.room(slot));
    if (role === "input" || role === "output") {
      draw(svg, "rect", { class: "station port", x: left, y: top, rx: 6, ...STATION });
      draw(svg, "text", { class: "middle minor", x: middle.x, y: top + 11 }, role);
      return [];
    }
    const used = lanesOf("place", slot);
    const count = Math.min(holds, Math.max(used.length, 16), MOST_PLACES_DRAWN);
    const columns = Math.ceil(Math.sqrt(count));
    const [width, height] = [STATION.width / columns, STATION.height / Math.ceil(count / columns)];
    const places = Array.from({ length: count }, (_, at) => {
      const [x, y] = [left + (at % columns) * width, top + Math.floor(at / columns) * height];
      const looks = { class: "station", x, y, width, height, rx: count > 1 ? 3 : 6 };
      if (role === "buffer") looks["stroke-dasharray"] = "4 3";
      const frame = draw(svg, "rect", looks);
      const line = { x: x + 4, y: y + height - 6, height: 3, rx: 1.5 };
      const progress = draw(svg, "rect", { class: "progress", width: 0, ...line });
      const place = { x: x + width / 2, y: y + height / 2 - 2 };
      return { lane: used[at], frame, progress, place, width, height };
    });
    return places.filter(({ lane }) => lane);
  }

  drawRobot(robot) {
    const group = draw(this.svg, "g", { style: robot.hue });
    const arm = draw(group, "path", { class: "arm" });
    const base = draw(group, "circle", { class: "robot", r: 13 });
    const hands = heldBy(robot, 0).map(() => draw(group, "circle", { class: "hand", r: 6 }));
    const name = robots.length > 1 && drawName(group, { class: "middle" }, robot.name, 60);
    return { robot, arm, base, hands, name };
  }

  showTime() {
    for (const arm of this.arms) this.showRobot(arm);
    for (const place of this.places) this.showPlace(place);
    this.keepInSight(this.arms[0].base);
    const fault = cycle.violations.find(({ time }) => time === state.time);
    const doing = robots.map((robot) => describeLeg(robot, legAt(robot, state.time), state.time));
    byId("doing").textContent = fault ? describeViolation(fault) : doing.join("\n");
    byId("doing").classList.toggle("faulty", Boolean(fault));
  }

  /** On a narrow screen the picture scrolls along with the first robot. */
  keepInSight(base) {
    const floor = this.svg.parentElement;
    if (floor.scrollWidth <= floor.clientWidth) return;
    const { x, width } = this.svg.viewBox.baseVal;
    const place = ((base.cx.baseVal.value - x) / width) * floor.scrollWidth;
    floor.scrollLeft = place - floor.clientWidth / 2;
  }

  /** The station that a robot faces, and how far it reaches for it, from 0 to 1. */
  pose(robot) {
    const leg = legAt(robot, state.time);
    const share = leg ? shareOf(leg, state.time) : 0;
    const isActive = leg === barAt(robot, state.time);
    const isCarrying = isActive && leg?.kind === "carrying";
    let stretch = isCarrying ? Math.max(1 - Math.min(share, 1 - share) / HANDLING, 0) : 0;
    if (isActive && leg?.kind === "handling") stretch = leg.is_place ? share : 1 - share;
    if (!leg || robot.track.length > 1) return { slot: slotOf(robot, state.time), stretch };
    const along = isCarrying ? clamp((share - HANDLING) / (1 - 2 * HANDLING), 0, 1) : share;
    return { slot: this.layout.between(leg.from, leg.to, along), stretch };
  }

  showRobot({ robot, arm, base, hands, tokens, name }) {
    const { slot, stretch } = this.pose(robot);
    const [foot, aim] = [this.layout.base(slot, robot), this.layout.station(slot)];
    const [dx, dy] = [aim.x - foot.x, aim.y - foot.y];
    const along = (reach) => ({ x: foot.x + reach * dx, y: foot.y + reach * dy });
    const wrist = along(hands.length > 1 ? 0.3 : 0.45);
    const across = { x: -dy / Math.hypot(dx, dy), y: dx / Math.hypot(dx, dy) };
    const leg = legAt(robot, state.time);
    let d = `M${foot.x} ${foot.y}L${wrist.x} ${wrist.y}`;
    heldBy(robot, state.time).forEach((held, at) => {
      const reach = held?.of === leg?.of ? stretch : 0;
      const side = (at - (hands.length - 1) / 2) * Math.min(58, 140 / hands.length) * (1 - reach);
      const { x, y } = along(0.45 + 0.55 * reach);
      const hand = { x: x + side * across.x, y: y + side * across.y };
      d += `M${wrist.x} ${wrist.y}L${hand.x} ${hand.y}`;
      update(hands[at], { cx: hand.x, cy: hand.y });
      tokens[at].show(held, hand);
    });
    update(base, { cx: foot.x, cy: foot.y });
    update(arm, { d });
    // Names take two lines by turns, since neighbours may stand at one station.
    if (name) update(name, { x: foot.x, y: foot.y + 27 + 13 * (robot.index % 2) });
  }

  showPlace({ lane, place, frame, progress, token, width }) {
    const bar = barAt(lane, state.time);
    const isUnderWay = bar?.kind === "processing" || bar?.kind === "setup";
    const style = bar ? colourOf(bar) : "";
    update(frame, { class: `station ${bar?.kind ?? ""}`, style });
    const done = isUnderWay ? shareOf(bar, state.time) : 0;
    update(progress, { width: done * Math.max(width - 8, 0), style });
    token.show(bar, place);
  }
}
