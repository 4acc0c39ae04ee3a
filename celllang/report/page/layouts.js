// Where things stand in the animated cell. Stations are evenly spaced, by their positions.

const PITCH = clamp(1150 / stations.length, 64, 110);
const HAS_PLACES = stations.some(({ holds }) => holds > 1);
const STATION = { width: Math.min(PITCH - 6, 92), height: HAS_PLACES ? 62 : 44 };

/** The picture shrinks to fit the page only so far; beyond that it scrolls. */
function fitInto(svg, left, top, width, height) {
  const widest = width * clamp(380 / height, 0.7, 1);
  const style = `--least: ${width * 0.75}px; max-width: ${widest}px`;
  update(svg, { viewBox: `${left} ${top} ${width} ${height}`, style });
}

/** A layout gives the place of a station, and of the base of a robot that is at a station. */
function lineLayout(svg) {
  const room = svg.parentElement.clientWidth;
  const pitch = clamp(Math.min(720, room) / stations.length, PITCH, 200);
  const x = (slot) => (slot + 0.5) * pitch;
  const rails = [];
  const levels = new Map();
  for (const leader of new Set(robots.map(({ track }) => track[0]))) {
    const crew = robots[leader].track.map((index) => robots[index]);
    const first = Math.min(...crew.map((robot) => robot.first));
    const last = Math.max(...crew.map((robot) => robot.last));
    const isInTheWay = (rail) => rail.first < last && first < rail.last;
    const taken = rails.filter(isInTheWay).map(({ level }) => level);
    const level = [...taken, 0].findIndex((_, level) => !taken.includes(level));
    rails.push({ first, last, level });
    levels.set(leader, level);
  }
  const y = (level) => STATION.height + 110 + 56 * level;
  const lowest = y(Math.max(...levels.values()));
  fitInto(svg, 0, 0, pitch * stations.length, lowest + (robots.length > 1 ? 46 : 18));
  for (const { first, last, level } of rails) {
    draw(svg, "path", { class: "rail", d: `M${x(first)} ${y(level)}H${x(last)}` });
  }
  return {
    station: (slot) => ({ x: x(slot), y: 24 + STATION.height / 2 }),
    // Two robots at one station stand side by side.
    base: (slot, { index, track }) => ({
      x: x(slot) + (index - (robots.length - 1) / 2) * Math.min(30, 70 / robots.length),
      y: y(levels.get(track[0])),
    }),
    between: (from, to, share) => from + share * (to - from),
    name: (slot) => ({ class: "middle", x: x(slot), y: 16 }),
    room: () => pitch - 6,
  };
}

function ringLayout(svg) {
  const count = stations.length;
  const radius = Math.max(150, (count * (STATION.width + 24)) / (2 * Math.PI));
  const around = (turn, reach) => {
    const angle = 2 * Math.PI * turn;
    return { x: -reach * Math.cos(angle), y: -reach * Math.sin(angle) };
  };
  const station = (slot) => around(slot / count, radius);
  const isAtPole = (slot) => Math.abs(station(slot).x) < radius * 0.45;
  const beside = clamp(Math.max(...stations.map(({ name }) => textWidth(name))), 20, 170);
  const width = 2 * (radius + beside + 12) + STATION.width;
  const height = 2 * radius + STATION.height + 46;
  fitInto(svg, -width / 2, -height / 2, width, height);
  draw(svg, "circle", { class: "rail", r: radius });
  return {
    station,
    base: (_, { index }) => around(index / robots.length, robots.length > 1 ? 24 : 0),
    between(from, to, share) {
      const ahead = (to - from + count) % count;
      return from + share * (ahead > count / 2 ? ahead - count : ahead);
    },
    name(slot) {
      const { x, y } = station(slot);
      const clear = STATION.height / 2;
      if (isAtPole(slot)) return { class: "middle", x, y: y + (y < 0 ? -clear - 7 : clear + 16) };
      return { class: x < 0 ? "end" : "", x: x + Math.sign(x) * (STATION.width / 2 + 8), y: y + 4 };
    },
    room: (slot) => (isAtPole(slot) ? STATION.width + 20 : beside + 1),
  };
}
