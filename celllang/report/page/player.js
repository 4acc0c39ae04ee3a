// Ties the pictures to one clock and one zoom, and listens to the reader.

const PAPER_WIDTH = 900;
const LEGIBLE_MOVES = clamp(document.body.clientWidth / 30, 12, 40);
const meanMove = cycle.length / moves.length;
const legibleSpan = Math.min(meanMove * LEGIBLE_MOVES, cycle.length);
const leastSpan = meanMove / 20;

const charts = [new Gantt(byId("gantt")), new TimeWay(byId("time-way"))];
const picture = new CellPicture(byId("cell"));
const movesTable = byId("moves").querySelector("table");
let frameRequest;
let isPrinting = false;

const fitWidths = () => isPrinting || charts.forEach((chart) => chart.fitWidth());

function setView(from, span) {
  span = clamp(span, leastSpan, cycle.length);
  state.from = clamp(from, 0, cycle.length - span);
  state.to = from >= cycle.length - span ? cycle.length : state.from + span;
  byId("zoom-in").disabled = span === leastSpan;
  byId("zoom-out").disabled = byId("zoom-all").disabled = span === cycle.length;
  const share = Math.max(Math.round((100 * span) / cycle.length), 1);
  const until = cycle.clock ? moment(state.to) : amount(state.to);
  byId("in-view").textContent = `showing ${share}% of it: ${moment(state.from)} to ${until}`;
  byId("in-view").hidden = span === cycle.length;
  for (const chart of charts) chart.render();
}

/** `lead` is where in the view the moment lands, if the view has to follow it. */
function setTime(time, lead = 0.5) {
  state.time = clamp(time, 0, cycle.length);
  const span = state.to - state.from;
  if (state.time < state.from || state.time > state.to) setView(state.time - lead * span, span);
  for (const view of [...charts, picture]) view.showTime();
  byId("scrubber").value = state.time;
  const shown = frameRequest ? state.time.toFixed(meanMove < 1 ? 3 : 1) : decimal(state.time);
  const elapsed = `${shown} / ${amount(cycle.length)}`;
  byId("clock").textContent = cycle.clock ? moment(state.time) : elapsed;
  const leg = robots.length === 1 && legAt(robots[0], state.time);
  const current = leg ? leg.of : lastStarted(moves, state.time);
  markCurrent(rowOf(movesTable, clamp(current, 0, moves.length - 1)));
}

/** Zooms about a moment: by default the playhead, or the middle if that is out of view. */
function zoom(factor, about) {
  const isInView = state.from <= state.time && state.time <= state.to;
  about ??= isInView ? state.time : (state.from + state.to) / 2;
  const span = clamp((state.to - state.from) / factor, leastSpan, cycle.length);
  setView(about - (span * (about - state.from)) / (state.to - state.from), span);
}

function setLap(lap) {
  state.lap = lap;
  for (const chart of charts) chart.render();
}

function play() {
  let last;
  const advance = (now) => {
    // At 1×, a move takes a second and a half on average, whatever the cell's unit.
    const step = ((now - (last ?? now)) / 1500) * meanMove * Number(byId("speed").value);
    last = now;
    frameRequest = requestAnimationFrame(advance);
    const isOver = state.time + step > cycle.length;
    if (isOver && cycle.is_cycle) setLap(state.lap + 1);
    else if (isOver) pause();
    setTime(cycle.is_cycle ? (state.time + step) % cycle.length : state.time + step, 0.05);
  };
  if (state.time === cycle.length) state.time = 0;
  frameRequest = requestAnimationFrame(advance);
  byId("play").textContent = "Pause";
}

function pause() {
  cancelAnimationFrame(frameRequest);
  frameRequest = undefined;
  byId("play").textContent = "Play";
}

const togglePlay = () => (frameRequest ? pause() : play());

function jumpTo(time) {
  pause();
  if (state.to - state.from > legibleSpan) setView(time - legibleSpan / 2, legibleSpan);
  setTime(time);
}

function showTooltip(text, event) {
  const tooltip = byId("tooltip");
  tooltip.hidden = !text;
  if (!text) return;
  tooltip.textContent = text;
  tooltip.style.left = "0";
  const { clientWidth, clientHeight } = document.documentElement;
  const below = event.clientY + 18;
  const fitsBelow = below + tooltip.offsetHeight < clientHeight;
  tooltip.style.left = `${Math.min(event.clientX + 12, clientWidth - tooltip.offsetWidth - 8)}px`;
  tooltip.style.top = `${fitsBelow ? below : event.clientY - tooltip.offsetHeight - 10}px`;
}

/** A click goes to that moment, a drag pans, and a pinch or Ctrl with the wheel zooms. */
function listenTo(chart) {
  const { svg } = chart;
  const xOf = (event) => event.clientX - svg.getBoundingClientRect().left;
  const timeOf = (event) => clamp(chart.timeAt(xOf(event)), state.from, state.to);
  let drag;
  svg.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    drag = { x: xOf(event), time: chart.timeAt(xOf(event)), hasMoved: false };
    svg.setPointerCapture(event.pointerId);
  });
  svg.addEventListener("pointermove", (event) => {
    const y = event.clientY - svg.getBoundingClientRect().top;
    showTooltip(drag ? undefined : chart.describe(xOf(event), y), event);
    for (const each of charts) each.follow(event.target.dataset.part);
    if (!drag) return;
    drag.hasMoved ||= Math.abs(xOf(event) - drag.x) > 3;
    if (!drag.hasMoved) return;
    setView(state.from + drag.time - chart.timeAt(xOf(event)), state.to - state.from);
  });
  svg.addEventListener("pointerup", (event) => {
    if (drag && !drag.hasMoved) setTime(timeOf(event));
  });
  svg.addEventListener("lostpointercapture", () => (drag = undefined));
  svg.addEventListener("pointerleave", () => {
    showTooltip();
    for (const each of charts) each.follow();
  });
  svg.addEventListener("dblclick", (event) => zoom(2, timeOf(event)));
  const onWheel = (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    zoom(2 ** clamp(-event.deltaY / 100, -0.5, 0.5), timeOf(event));
  };
  svg.addEventListener("wheel", onWheel, { passive: false });
}

/** Rows and their Show buttons go to a moment. Violations bring the chart into sight too. */
function onRowClick({ target }) {
  const row = target.closest("tr[data-time]");
  if (!row) return;
  jumpTo(Number(row.dataset.time));
  if (row.closest("#moves")) return;
  markCurrent(row);
  if (!row.closest("#critical")) byId("gantt").scrollIntoView({ block: "nearest" });
}

function stepMove(direction) {
  const after = moves[lastStarted(moves, state.time) + 1] ?? moves[0];
  const before = moves.findLast(({ start }) => start < state.time) ?? moves.at(-1);
  jumpTo((direction > 0 ? after : before).start);
}

function onKey(event) {
  if (event.ctrlKey || event.metaKey || event.altKey || event.target.matches("select")) return;
  if (event.key === " " && event.target.matches("button, [type=checkbox]")) return;
  const action = {
    " ": togglePlay,
    ArrowLeft: () => stepMove(-1),
    ArrowRight: () => stepMove(1),
    "+": () => zoom(2),
    "-": () => zoom(0.5),
  }[event.key];
  if (!action) return;
  event.preventDefault();
  action();
}

byId("play").addEventListener("click", togglePlay);
byId("scrubber").addEventListener("input", ({ target }) => setTime(Number(target.value)));
byId("zoom-in").addEventListener("click", () => zoom(2));
byId("zoom-out").addEventListener("click", () => zoom(0.5));
byId("zoom-all").addEventListener("click", () => setView(0, cycle.length));
byId("show-critical").addEventListener("change", () => charts[0].render());
if (!cycle.clock) byId("clock").style.minWidth = `${2 * amount(cycle.length).length + 4}ch`;
document.addEventListener("click", onRowClick);
document.addEventListener("keydown", onKey);
charts.forEach(listenTo);
new ResizeObserver(fitWidths).observe(charts[0].svg);
// Paper has a width of its own, whatever the screen's.
addEventListener("beforeprint", () => {
  isPrinting = true;
  for (const chart of charts) chart.render(PAPER_WIDTH);
});
addEventListener("afterprint", () => {
  isPrinting = false;
  fitWidths();
});

setView(0, moves.length > 1.5 * LEGIBLE_MOVES ? legibleSpan : cycle.length);
setTime(0);
