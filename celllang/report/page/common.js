// The cycle's data, the page's state, and small tools. The other scripts follow in one module.

const byId = (id) => document.getElementById(id);
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** Rows are sent as lists, with their field names once. */
const records = ({ fields, rows }) =>
  rows.map((row) => Object.fromEntries(fields.map((field, index) => [field, row[index]])));

const cycle = JSON.parse(byId("cycle").textContent);
const moves = records(cycle.moves);
const stays = records(cycle.stays);
const lanes = cycle.lanes.map((lane) => ({ ...lane, bars: records(lane.bars) }));
const stations = cycle.stations;

/** The moment shown, and the stretch of the cycle that the charts show. */
const state = { time: 0, from: 0, to: cycle.length };

const decimal = (value) => String(Number(value.toFixed(3)) || Number(value.toPrecision(3)));
const amount = (value) => (cycle.unit ? `${decimal(value)} ${cycle.unit}` : decimal(value));

/** Adds an SVG element. Text goes in as text, never as markup. */
function draw(parent, tag, attributes, text) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  update(element, attributes);
  if (text !== undefined) element.textContent = text;
  parent.append(element);
  return element;
}

function update(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
}

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = `12px ${getComputedStyle(document.body).fontFamily}`;
const textWidth = (text) => ruler.measureText(text).width;

/** Adds a name, shortened to `room` if it must be, and then whole on hover. */
function drawName(parent, attributes, name, room) {
  const letters = [...name].slice(0, Math.ceil(room));
  if (textWidth(name) <= room) return draw(parent, "text", attributes, name);
  while (letters.length > 1 && textWidth(`${letters.join("")}…`) > room) letters.pop();
  const text = draw(parent, "text", attributes, `${letters.join("")}…`);
  draw(text, "title", {}, name);
  return text;
}

/** The index of the last item that starts at or before `time`, or -1. */
function lastStarted(items, time) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (items[middle].start <= time) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

function barAt(lane, time) {
  const bar = lane.bars[lastStarted(lane.bars, time)];
  return bar && (time < bar.end || bar.end === cycle.length) ? bar : undefined;
}

/** The empty trip, the wait and the carry of a move, each from one station to another. */
function legsOf(index, shift = 0) {
  const move = moves[index];
  const { source, target } = move;
  const start = move.start + shift;
  const arrival = start - move.wait;
  const origin = moves.at(index - 1).target;
  return [
    { kind: "travelling", start: arrival - move.travel, end: arrival, from: origin, to: source },
    { kind: "waiting", start: arrival, end: start, from: source, to: source },
    { kind: "carrying", start, end: move.end + shift, from: source, to: target },
  ].map((leg) => ({ ...leg, index }));
}

/** The robot's legs from the move that is under way at `from` to the one after `to`. */
function legsBetween(from, to) {
  const legs = [];
  for (let at = Math.max(lastStarted(moves, from), 0); at <= lastStarted(moves, to) + 1; at++) {
    legs.push(...(at < moves.length ? legsOf(at) : legsOf(0, cycle.length)));
  }
  return legs;
}

function legAt(time) {
  const legs = legsBetween(time, time).filter((leg) => leg.start <= time);
  return legs.find((leg) => time < leg.end) ?? legs.at(-1);
}

const describeViolation = ({ number, text }) => `Violation ${number}: ${text}`;

function describeLeg({ kind, index, from, to }) {
  const { part } = moves[index];
  const [source, target] = [stations[from].name, stations[to].name];
  const doing = {
    carrying: `carrying ${part} from ${source} to ${target}`,
    travelling: `travelling empty from ${source} to ${target}`,
    waiting: `waiting at ${source} to pick ${part}`,
  };
  return `Move ${index + 1}: ${doing[kind]}`;
}

function describeBar(lane, bar) {
  if (lane === lanes[0]) {
    const leg = legsOf(bar.of).find(({ kind }) => kind === bar.kind);
    const [start, end] = leg.start < 0 ? [bar.start, bar.end] : [leg.start, leg.end];
    const span = `from ${decimal(start)} to ${decimal(end)}`;
    return `${describeLeg(leg)}\nTakes ${amount(end - start)}, ${span}`;
  }
  const stay = stays[bar.of];
  const overrun = stay.end - cycle.length;
  const unloaded = overrun > 0 ? `${decimal(overrun)} in the next cycle` : decimal(stay.end);
  return [
    `${stay.part} on ${lane.name}`,
    `Loaded at ${decimal(stay.start)} (move ${stay.load})`,
    `Processing ${amount(stay.ready - stay.start)}, blocked ${amount(stay.end - stay.ready)}`,
    `Unloaded at ${unloaded} (move ${stay.unload})`,
  ].join("\n");
}
