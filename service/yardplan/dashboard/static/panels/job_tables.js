// The break-up plan, the make-up plan and the through trains, as tables.

import { html } from "../dom.js";
import { leaves } from "../plan/stays.js";
import { byBlock, flowsOfTrain, trainsOfKind } from "../plan/trains.js";
import { issuedColumn } from "./issued.js";
import { nothing, panel, spaced, table, trainLink, wagonsOfBlock } from "./parts.js";

export function breakupTable(reading) {
  const { words, clock } = reading;
  return jobTable(reading, "breakup", words.breakupPlan, [
    { title: words.arrival, cell: (job) => clock.when(job.arrival) },
    ...trackColumns(reading),
    ...jobColumns(reading),
    { title: words.breakupWait, kind: "figure", cell: (job) => job.wait_min },
    { title: words.wagons, kind: "figure", cell: (job) => job.wagons },
    { title: words.consist, kind: "prose", cell: (job) => spaced(byBlock(job.consist).map(wagonsOfBlock)) },
  ]);
}

export function makeupTable(reading) {
  const { words, clock } = reading;
  return jobTable(reading, "makeup", words.makeupPlan, [
    ...jobColumns(reading),
    ...trackColumns(reading),
    { title: words.makeupWait, kind: "figure", cell: (job) => job.wait_min },
    { title: words.departure, cell: (job) => clock.when(leaves(job)) },
    delayColumn(words.lateColumn, "late_min"),
    { title: words.wagons, kind: "figure", cell: (job) => [job.runs_short && shortSign(words), job.wagons] },
    { title: words.keptBack, kind: "figure", only: (job) => job.kept_back > 0, cell: (job) => job.kept_back || null },
    { title: words.consistAndSources, kind: "prose", cell: (job) => sourcesByBlock(reading, job) },
  ]);
}

export function throughTable(reading) {
  const { plan, words, clock } = reading;
  if (!plan.through.length) return null;
  return jobTable(reading, "through", words.throughTrains, [
    { title: words.arrival, cell: (train) => clock.when(train.arrival) },
    ...trackColumns(reading),
    { title: words.departure, cell: (train) => clock.time(leaves(train)) },
    { title: words.wagons, kind: "figure", only: (train) => train.wagons, cell: (train) => train.wagons },
  ]);
}

// A column with `only` is left out unless some train has something for it.
function jobTable(reading, kind, title, columns) {
  const { plan, words, chosen } = reading;
  const jobs = trainsOfKind(plan, kind);
  const status = (job) => html("span", { class: job.status }, words.statuses[job.status]);
  const all = [
    { title: words.train, cell: (job) => trainLink(reading, job, "table") },
    { title: words.status, only: (job) => job.status && (plan.live || job.status !== "planned"), cell: status },
    ...columns.filter((column) => column.kind !== "prose"),
    issuedColumn(reading),
    ...columns.filter((column) => column.kind === "prose"),
  ].filter((column) => !column.only || jobs.some(column.only));
  const content = table(title, all, jobs, (job) => ({ class: job.key === chosen ? "chosen" : null }));
  return panel(`${kind}-plan`, title, jobs.length, jobs.length ? content : nothing(words.noJobs));
}

function jobColumns({ words, clock }) {
  return [
    { title: words.engine, kind: "label", cell: (job) => job.engine },
    { title: words.start, kind: "key", cell: (job) => clock.when(job.start) },
    { title: words.end, cell: (job) => clock.time(job.end) },
  ];
}

function trackColumns({ words }) {
  return [
    delayColumn(words.heldColumn, "held_min"),
    { title: words.track, kind: "label track", only: (train) => train.track, cell: (train) => train.track },
  ];
}

function delayColumn(title, field) {
  const cell = (train) => train[field] > 0 && html("b", { class: "delayed" }, train[field]);
  return { title, kind: "figure", only: (train) => train[field] > 0, cell };
}

function shortSign(words) {
  return html("span", { class: "badge", title: words.runsShortMeaning }, words.runsShort);
}

function sourcesByBlock({ plan, words }, job) {
  const flows = flowsOfTrain(plan, job.key);
  const sources = (block) =>
    flows.filter((flow) => flow.block === block).map((flow) => `${flow.source ?? words.fromStock}\u00a0×${flow.wagons}`);
  const line = (total) =>
    html("div", {}, wagonsOfBlock(total), " ", html("span", { class: "sources" }, sources(total.block).join(", ")));
  return byBlock(flows).map(line);
}
