// What each robot does at a moment, and where it is then.

const ROBOT_HUES = [215, 20, 290, 150, 340, 55];

const robots = cycle.robots.map((robot, index) => {
  const [{ bars }] = lanesOf("robot", index);
  const grippers = lanesOf("gripper", index);
  const busy = bars.filter(({ kind }) => kind === "carrying" || kind === "handling");
  const hue = `--hue: ${ROBOT_HUES[index % ROBOT_HUES.length]}`;
  return { ...robot, index, bars, busy, grippers, hue };
});

/** The bar that a robot is in, or else the last that it was in. */
const legAt = (robot, time) => robot.bars[Math.max(lastStarted(robot.bars, time), 0)];

/** The bar of each gripper's part, where it has one. */
function heldBy(robot, time) {
  if (robot.grippers.length) return robot.grippers.map((lane) => barAt(lane, time));
  const bar = barAt(robot, time);
  return [bar?.kind === "carrying" ? bar : undefined];
}

const slotOn = (leg, time) => leg.from + shareOf(leg, time) * (leg.to - leg.from);

/**
 * Where a robot is, counted in stations. A schedule does not say where a hoist waits, so one
 * with no part is pushed along by the hoists that need its stretch of the track.
 */
function slotOf(robot, time) {
  const leg = legAt(robot, time);
  const own = leg ? slotOn(leg, time) : robot.first;
  if (robot.track.length === 1 || barAt(robot, time)?.kind === "carrying") return own;
  const rank = robot.track.indexOf(robot.index);
  const lower = robot.track.slice(0, rank).map((index) => robots[index]);
  const higher = robot.track.slice(rank + 1).map((index) => robots[index]);
  const floor = rank ? slotOf(lower.at(-1), time) : -Infinity;
  const ceiling = Math.min(...higher.flatMap((other) => roomLeftBy(other, time)));
  return Math.max(Math.min(own, ceiling), floor);
}

/** How high a lower hoist may be and still keep clear of this one's last and next moves. */
function roomLeftBy({ busy }, time) {
  const last = lastStarted(busy, time);
  return [last - 1, last, last + 1, last + 2].flatMap((index) => {
    const laps = cycle.is_cycle && busy.length ? Math.floor(index / busy.length) : 0;
    const bar = busy[index - laps * busy.length];
    if (!bar) return [];
    const then = time - laps * cycle.length;
    const apart = Math.max(bar.since - then, then - bar.until, 0);
    return [slotOn(bar, then) + (apart && apart / cycle.pace)];
  });
}

function describeLeg(robot, leg, time = leg?.start) {
  const who = robots.length > 1 ? `${robot.name}, move` : "Move";
  if (!leg) return `${robot.name} has no moves`;
  if (time < leg.start || time > leg.end) return `${robot.name} stands still`;
  const [part] = namesOf(leg);
  const [source, target] = [stations[leg.from].name, stations[leg.to].name];
  const isEmpty = !heldBy(robot, (leg.start + leg.end) / 2).some(Boolean);
  const action = leg.is_place ? "place" : "pick";
  const doing = {
    carrying: `carrying ${part} from ${source} to ${target}`,
    handling: leg.is_place ? `placing ${part} on ${target}` : `picking ${part} from ${source}`,
    travelling: `travelling ${isEmpty ? "empty " : ""}from ${source} to ${target}`,
    swapping: `swapping grippers to ${action} ${part} at ${target}`,
    waiting: `waiting ${robot.track.length > 1 ? "" : `at ${source} `}to ${action} ${part}`,
  };
  return `${who} ${leg.of + 1}: ${doing[leg.kind]}`;
}
