// The page in English. Reasons, warnings and changes come worded in the plan.

import { minuteOf } from "../clock.js";
import { leaves, letIn } from "../plan/stays.js";
import { counted, desk } from "./english_desk.js";

const span = (job, clock) => `${clock.time(job.start)}–${clock.time(job.end)}`;
const STATUSES = { planned: "planned", started: "started", finished: "finished" };

function duration(seconds) {
  const minutes = Math.floor(seconds / 60);
  if (minutes < 1) return `${Math.floor(seconds)} s`;
  if (minutes < 60) return `${minutes} min`;
  return minutes < 2880 ? `${Math.floor(minutes / 60)} h ${minutes % 60} min` : counted(Math.floor(minutes / 1440), "day");
}

const JOBS = { breakup: "Break-up", makeup: "Make-up" };
const BASES = { reported: "reported", inferred: "inferred", assumed: "assumed" };
const RUNS = { must: "must run", short: "runs short if need be", never: "is withdrawn" };
const USES = { receive: "receiving", depart: "departure", through: "through trains" };

const entry = (train, clock) => [
  train.held_min > 0 && `Held outside ${train.held_min} min, until ${clock.time(letIn(train))}`,
  train.track && `Track ${train.track}`,
];

// A fact that does not apply is false.
const FACTS = {
  breakup: (job, clock) => [
    `${job.arrived ? "Arrived" : "Due"} ${clock.when(job.arrival)}`,
    ...entry(job, clock),
    `Checked by ${clock.time(job.ready)}`,
    `Waits ${job.wait_min} min`,
    `Break-up ${span(job, clock)} by ${job.engine}, ${STATUSES[job.status]}`,
    counted(job.wagons, "wagon"),
  ],
  makeup: (job, clock) => [
    `Make-up ${span(job, clock)} by ${job.engine}, ${STATUSES[job.status]}`,
    minuteOf(job.out_of_bowl) > minuteOf(job.end) && `Out of the bowl ${clock.time(job.out_of_bowl)}`,
    job.track && `Track ${job.track} from ${clock.time(job.pullout_start)}`,
    `Waits ${job.wait_min} min`,
    `Check from ${clock.time(job.deadline)}`,
    `Leaves ${clock.when(leaves(job))}${job.late_min ? `, ${job.late_min} min late` : ""}`,
    counted(job.wagons, "wagon"),
    job.tonnes && `${Math.round(job.tonnes)} t`,
    job.metres && `${Math.round(job.metres)} m`,
    job.runs_short && "Runs short",
    job.kept_back && `Leaves ${counted(job.kept_back, "wagon")} for later trains`,
  ],
  through: (train, clock) => [
    `Due ${clock.time(train.arrival)}`,
    ...entry(train, clock),
    `Leaves ${clock.time(leaves(train))}`,
    train.wagons && counted(train.wagons, "wagon"),
  ],
  withdrawn: (train, clock) => ["Withdrawn", english.wouldLeave(train, clock)],
  unplanned: (train, clock) => ["Not planned", `Due ${clock.time(train.time)}`, ...(train.track ? entry(train, clock) : [])],
};

export const english = {
  tag: "en",
  otherLanguage: { name: "中文", tag: "zh-CN" },
  light: "Light",
  dark: "Dark",
  print: "Print",
  close: "Close",
  zoomIn: "Zoom in",
  zoomOut: "Zoom out",

  yards: "Yards",
  yard: "Yard",
  yardClock: "Yard clock",
  revision: (number) => `Revision ${number}`,
  revisionColumn: "Revision",
  publishedColumn: "Published",
  method: (name) => `Method ${name}`,
  needsAttention: "Needs attention",
  outOfDate: "May be out of date",
  inOrder: "In order",
  noYards: "No yard has a plan yet. Yards appear here as their plans are published.",

  trainsRun: "Trains run",
  wagonsSent: "Wagons sent",
  meanDwell: "Mean dwell",
  hours: "h",
  stock: "In the bowl",
  bowlTracks: "Bowl tracks",
  delay: "Delay",
  minuteUnit: "min",
  minutes: (count) => `${count} min`,

  chart: "Stage chart",
  now: "Now",
  stageStart: "Start",
  arrivals: "Arrivals",
  breakup: "Break-up",
  bowl: "Bowl",
  makeup: "Make-up",
  departures: "Departures",
  heldOutside: "Held outside",
  receivingTracks: "Receiving",
  sharedTracks: "Shared",
  departureTracks: "Departure",
  aboutTrack: (track) =>
    [
      `Track ${track.id}: ${track.use.map((use) => USES[use] ?? use).join(", ")}`,
      track.max_wagons && `up to ${counted(track.max_wagons, "wagon")}`,
      track.max_metres && `up to ${track.max_metres} m`,
      track.lines && `joins ${track.lines.join(", ")}`,
    ]
      .filter(Boolean)
      .join(" · "),
  closed: "closed",
  neverLetIn: "not let in",
  notBrokenUp: "not broken up",
  pastHours: "Last 2 h",
  eachBlock: "Blocks",
  allBlocks: "all blocks",
  tracksOf: (limit) => `tracks of ${limit}`,
  tracksInUse: (count, limit) => `${count} of ${counted(limit, "track")} in use`,
  break: "break",
  outOfService: "out of service",
  withdrawnMark: "withdrawn",
  wagonCount: (count) => counted(count, "wagon"),
  legend: {
    arrival: "arrival",
    expected: "expected",
    held: "held outside",
    check: "check",
    wait: "wait",
    work: "with an engine",
    through: "through",
    ...STATUSES,
    roll: "on the hump",
    break: "break, closed",
    full: "bowl full",
    departure: "departure",
    late: "late",
    pinned: "pinned",
    asPlanned: "as planned",
    notAsIssued: "not as issued",
    withdrawn: "withdrawn",
    changed: "changed",
    warned: "warning",
  },

  breakupPlan: "Break-up plan",
  makeupPlan: "Make-up plan",
  throughTrains: "Through trains",
  train: "Train",
  track: "Track",
  heldColumn: "Held, min",
  lateColumn: "Late, min",
  status: "Status",
  statuses: STATUSES,
  engine: "Engine",
  arrival: "Arrival",
  departure: "Leaves",
  start: "Start",
  end: "End",
  breakupWait: "Wait, min",
  makeupWait: "Wait, min",
  wagons: "Wagons",
  consist: "Block/wagons",
  consistAndSources: "Block/wagons, and their sources",
  keptBack: "Kept back",
  runsShort: "short",
  runsShortMeaning: "Leaves without being full",
  noJobs: "No jobs.",

  chosenTrain: "Chosen train",
  sides: { inbound: "Inbound", outbound: "Outbound", through: "Through" },
  facts: (train, clock) => FACTS[train.kind](train, clock).filter(Boolean),
  goTo: "to",
  comeFrom: "from",
  fromStock: "stock",
  stayInBowl: "left in the bowl",

  withdrawals: "Withdrawn",
  noWithdrawals: "No train is withdrawn.",
  wouldLeave: (train, clock) => `Due out ${clock.when(train.departure)} · block ${(train.blocks ?? []).join(", ")}`,
  withdrawal: reasonAndAdvice,
  warnings: "Warnings",
  noWarnings: "No warnings.",
  warning: capitalised,
  changesIn: (revision) => `Changes in revision ${revision}`,
  noChanges: "No job is moved, added or removed.",
  change: capitalised,
  shifted: (jobs, minutes) => `${jobs} jobs start ${Math.abs(minutes)} min ${minutes > 0 ? "later" : "sooner"}: `,
  earlierChanges: (time) => `Earlier changes, the last at ${time}`,
  because: "Cause",
  timePassed: "Time has passed.",
  event: capitalised,
  otherEvents: (count) => `and ${counted(count, "other event")}`,
  notPlanned: "Not planned",
  afterEnd: (count) => `${counted(count, "train")} after the stage's end`,
  unplanned: (train) => train.reason,

  sinceIssued: "Differences from the issued plan",
  sinceIssuedFigure: "Not as issued",
  issuedBy: (issue, clock) => `Revision ${issue.revision} was issued by ${issue.by} at ${clock.time(issue.time)}.`,
  asIssued: "The plan is as issued.",
  issuedAs: { title: "Issued as", onTime: "on time", otherWagons: "other wagons", absent: "not in it" },
  pinned: "Pinned:",
  pinUnmet: "Pin not met:",
  pin,
  decisions: "Pins and issues of the shift",
  decision,
  time: "Time",
  who: "Who",
  what: "What",
  why: "Why",
  finishedJobs: "Finished jobs",
  job: "Job",
  jobs: JOBS,
  asPlanned: "Planned",
  asDone: "Done",
  behind: "Behind, min",
  knownBy: "End is",
  bases: BASES,
  finishedJob: (job, clock) =>
    `${job.train} · ${JOBS[job.job]} ${span(job, clock)} by ${job.engine} (${BASES[job.basis]})` +
    (job.planned_start ? ` · planned ${clock.time(job.planned_start)}–${clock.time(job.planned_end)} by ${job.planned_engine}` : ""),

  desk,

  states: {
    connecting: "Connecting",
    waiting: "Reading Kafka",
    live: "Live",
    service_stopped: "Planning stopped",
    kafka_lost: "Kafka lost",
    server_lost: "Server lost",
  },
  alarms: {
    service_stopped: "The planning service has stopped or is held up, so plans here may be out of date. Tell its operator.",
    kafka_lost: "The dashboard has lost Kafka, so this page is not being updated. Reconnecting…",
    server_lost: "The connection to the dashboard's server is lost, so this page is not being updated. Reconnecting…",
  },
  ago: (seconds) => `${duration(seconds)} ago`,
  published: (seconds) => `published ${duration(seconds)} ago`,
  planAge: (seconds) => `The plan shown is ${duration(seconds)} old.`,
  unreadableRecords: "Plan records that could not be read",
  recordPlace: (record) => `${record.topic}, partition ${record.partition}, offset ${record.offset}`,
  unreadablePlan: (record) =>
    `A newer record for this yard could not be read (${english.recordPlace(record)}), so its plan may be out of date.`,
  loading: "Waiting for the plans…",
  noPlanYet: "This yard has no plan. It will appear here as soon as one is published.",
  retired: "This yard has been retired.",
  cannotDraw: "This revision cannot be drawn. The browser's console says why.",
};

// The planner's last sentence is its advice. The first release said "No delay" though it had moved no other job.
function reasonAndAdvice({ reason = "", delay_basis: basis }) {
  const [, cause, advice] = /^(.+\.) ((?:It could run|No delay|With no other job moved|Planning again)[^.]+\.)$/s.exec(reason) ?? [];
  const tried = basis === "spare" ? advice?.replace(/^No/, "With no other job moved, no") : advice;
  return { reason: cause ?? reason, advice: tried };
}

function pin({ run, engine, track, not_before: from, not_after: to, after }, clock) {
  const fixed = from && minuteOf(from) === minuteOf(to);
  const parts = [
    RUNS[run],
    from && `starts ${fixed ? "at" : "no sooner than"} ${clock.time(from)}`,
    to && !fixed && `starts no later than ${clock.time(to)}`,
    engine && `engine ${engine}`,
    track && `track ${track}`,
    after && `after ${after}`,
  ];
  return parts.filter(Boolean).join(", ") || "a note only";
}

function decision(made, clock) {
  if (made.kind === "issued") return `Issued revision ${made.revision}`;
  if (made.kind === "pinned") return `Pinned ${made.train}: ${pin(made.pin, clock)}`;
  return made.kind === "unpinned" ? `Freed ${made.train}` : made.text;
}

// A text may start with a name, whose case must stay.
function capitalised({ text, train, engine }) {
  return [train, engine].some((name) => name && text.startsWith(name)) ? text : text.replace(/^./, (c) => c.toUpperCase());
}
