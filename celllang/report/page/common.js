// The cycle's data, the page's state, and small tools. The other scripts follow in one module.

const byId = (id) => document.getElementById(id);
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** Rows are sent as lists, with their field names once. */
function records({ fields, rows }) {
  return rows.map((row) => {
    const record = {};
    for (let index = 0; index < fields.length; index++) record[fields[index]] = row[index];
    return record;
  });
}

const cycle = JSON.parse(byId("cycle").textContent);
const [parts, stays, setups] = [cycle.parts, cycle.stays, cycle.setups].map(records);
const moves = cycle.starts.map((start) => ({ start }));
const stations = cycle.stations;

/** A bar lasts from `since` to `until`, and the chart holds it from `start` to `end`. */
const lanes = cycle.lanes.map((lane) => {
  const bars = records(lane.bars);
  for (const bar of bars) {
    bar.start = Math.max(bar.since, 0);
    bar.end = Math.min(bar.until, cycle.length);
  }
  return { ...lane, bars, windows: records(lane.windows) };
});
const lanesOf = (role, owner) => lanes.filter((lane) => lane.role === role && lane.owner === owner);

/** The moment shown, the stretch that the charts show, and the cycles played before this one. */
const state = { time: 0, from: 0, to: cycle.length, lap: 0 };

const decimal = (value) => String(Number(value.toFixed(2)) || Number(value.toPrecision(2)));
const amount = (value) => (cycle.unit ? `${decimal(value)} ${cycle.unit}` : decimal(value));

/** The seconds that the log's clock showed. They run on past midnight. */
function clockFace(time) {
  const { settings, seconds_per_unit } = cycle.clock;
  const { start, face } = settings[Math.max(lastStarted(settings, time), 0)];
  return face + (time - start) * seconds_per_unit;
}

/** A moment in words: its clock time, if it has one. */
function moment(time) {
  if (!cycle.clock) return decimal(time);
  return new Date(Math.round(clockFace(time) * 1000)).toISOString().slice(11, 19);
}

/** A part keeps its number and colour as the player goes on into the next cycle. */
const numberOf = (bar) => bar.number && bar.number + state.lap * parts[bar.part].entering;

/** What to call a bar's part, the longest name first. */
function namesOf(bar) {
  const [{ name }, number] = [parts[bar.part], numberOf(bar)];
  return number ? [`${name} #${number}`, `#${number}`] : [name];
}

function colourOf(bar) {
  if (bar.part === null) return "";
  const colour = cycle.is_one_type ? Math.max(numberOf(bar) - 1, 0) : parts[bar.part].colour;
  return `--hue: ${cycle.hues[colour % cycle.hues.length]}`;
}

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

const shareOf = (bar, time) => clamp((time - bar.since) / (bar.until - bar.since), 0, 1);

const describeViolation = ({ number, text }) => `Violation ${number}: ${text}`;

function describeBar(lane, bar) {
  const { since, until, of } = bar;
  const takes = `${amount(until - since)}, from ${within(since)} to ${within(until)}`;
  if (lane.role === "robot") return `${describeLeg(robots[lane.owner], bar)}\nTakes ${takes}`;
  if (lane.role === "gripper") return `${namesOf(bar)[0]} in hand (move ${of + 1})\nFor ${takes}`;
  if (bar.kind === "setup") {
    const { leaving, coming } = setups[of];
    return `Set-up of ${lane.name} from ${leaving} to ${coming}\nTakes ${takes}`;
  }
  const { start, ready, end, latest, load, unload } = stays[of];
  let spent = `Processing ${amount(ready - start)}, blocked ${amount(end - ready)}`;
  if (bar.kind === "resting") spent = `Rests ${amount(end - start)}`;
  if (latest !== null) {
    const window = `${decimal(ready - start)} to ${amount(latest - start)}`;
    spent = `Stays ${amount(end - start)}, in a window of ${window}`;
  }
  return [
    `${namesOf(bar)[0]} on ${lane.name}`,
    `Loaded at ${within(start)} (move ${load})`,
    spent,
    `Unloaded at ${within(end)} (move ${unload})`,
  ].join("\n");
}

/** A moment that may lie in another cycle. */
function within(time) {
  const laps = time === cycle.length || !cycle.is_cycle ? 0 : Math.floor(time / cycle.length);
  const shown = moment(time - laps * cycle.length);
  if (laps < 0) return `${shown} in the last cycle`;
  return laps ? `${shown} ${laps > 1 ? `${laps} cycles on` : "in the next cycle"}` : shown;
}
