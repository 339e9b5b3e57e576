// How many wagons of each block stand in the bowl as the plan is worked, and on how many tracks.

import { minuteOf } from "../clock.js";

/** Block to its steps, `{minute, count}` in order of time. Blocks that stay empty are left out. */
export function runningTotals(plan) {
  const movesIn = new Map(plan.blocks.map((block) => [block.id, []]));
  for (const move of movesOf(plan)) {
    if (move.wagons !== 0) movesIn.set(move.block, [...(movesIn.get(move.block) ?? []), move]);
  }
  const used = [...movesIn].filter(([, moves]) => moves.length > 0);
  return new Map(used.map(([block, moves]) => [block, stepsOf(plan, moves, (wagons) => wagons)]));
}

export function totalOfAllBlocks(plan) {
  return stepsOf(plan, movesOf(plan), (wagons) => wagons);
}

/** A track holds one block, and at most the bowl's `track_wagons` of it. */
export function tracksInUse(plan) {
  const tracksOf = (wagons) => (wagons > 0 ? Math.ceil(wagons / (plan.bowl.track_wagons ?? wagons)) : 0);
  return stepsOf(plan, movesOf(plan), tracksOf);
}

// Where the bowl has a size, wagons count for as long as they take room: from their roll until their train is out.
// Elsewhere they count while a make-up may take them, so a started make-up's have left already.
function movesOf(plan) {
  const start = minuteOf(plan.start);
  const moves = (groups, time, sign) =>
    groups.map(({ block, wagons }) => ({ block, wagons: sign * wagons, minute: Math.max(start, minuteOf(time)) }));
  const rollIn = (job) => {
    const time = plan.bowl ? (job.roll_start ?? job.start) : job.end;
    return [...moves(job.consist, time, 1), ...moves(job.already_taken ?? [], time, -1)];
  };
  const pullOut = (job) => {
    const taken = job.status !== "planned";
    if (!plan.bowl) return taken ? [] : moves(job.consist, job.start, -1);
    return [...(taken ? moves(job.consist, plan.start, 1) : []), ...moves(job.consist, job.out_of_bowl ?? job.end, -1)];
  };
  const all = [...moves(plan.stock, plan.start, 1), ...plan.breakup.flatMap(rollIn), ...plan.makeup.flatMap(pullOut)];
  return all.sort((a, b) => a.minute - b.minute);
}

// The sum over the blocks of `measure(wagons)`, after each minute's moves.
function stepsOf(plan, moves, measure) {
  const [totals, wagons] = [new Map([[minuteOf(plan.start), 0]]), new Map()];
  let count = 0;
  for (const move of moves) {
    const before = wagons.get(move.block) ?? 0;
    wagons.set(move.block, before + move.wagons);
    totals.set(move.minute, (count += measure(before + move.wagons) - measure(before)));
  }
  const steps = [...totals].map(([minute, total]) => ({ minute, count: total }));
  return steps.filter((step, index) => step.count !== steps[index - 1]?.count);
}
