// The page in Chinese, in the railway's own terms.

import { minuteOf } from "../clock.js";
import { leaves, letIn } from "../plan/stays.js";
import { desk } from "./chinese_desk.js";
import { change, event, unplanned, warning, withdrawal } from "./chinese_notices.js";

const span = (job, clock) => `${clock.time(job.start)}–${clock.time(job.end)}`;
const STATUSES = { planned: "计划", started: "作业中", finished: "已完成" };

function duration(seconds) {
  const minutes = Math.floor(seconds / 60);
  if (minutes < 1) return `${Math.floor(seconds)} 秒`;
  if (minutes < 60) return `${minutes} 分钟`;
  return minutes < 2880 ? `${Math.floor(minutes / 60)} 小时 ${minutes % 60} 分钟` : `${Math.floor(minutes / 1440)} 天`;
}

const JOBS = { breakup: "解体", makeup: "编组" };
const BASES = { reported: "报点", inferred: "由后续报点推断", assumed: "按计划推定" };
const RUNS = { must: "必须开行", short: "准许欠轴开行", never: "停运" };
const USES = { receive: "接车", depart: "发车", through: "直通列车" };

const entry = (train, clock) => [
  train.held_min > 0 && `机外等线 ${train.held_min} 分钟，${clock.time(letIn(train))} 接入`,
  train.track && `${train.track} 道`,
];

// A fact that does not apply is false.
const FACTS = {
  breakup: (job, clock) => [
    `${clock.when(job.arrival)} ${job.arrived ? "已到达" : "到达"}`,
    ...entry(job, clock),
    `${clock.time(job.ready)} 技检完毕`,
    `待解 ${job.wait_min} 分钟`,
    `${span(job, clock)} 调机 ${job.engine} 解体（${STATUSES[job.status]}）`,
    `${job.wagons} 辆`,
  ],
  makeup: (job, clock) => [
    `${span(job, clock)} 调机 ${job.engine} 编组（${STATUSES[job.status]}）`,
    minuteOf(job.out_of_bowl) > minuteOf(job.end) && `${clock.time(job.out_of_bowl)} 腾空调车线`,
    job.track && `${clock.time(job.pullout_start)} 起占用 ${job.track} 道`,
    `待发 ${job.wait_min} 分钟`,
    `${clock.time(job.deadline)} 开始技检`,
    `${clock.when(leaves(job))} 出发${job.late_min ? `，晚点 ${job.late_min} 分钟` : ""}`,
    `${job.wagons} 辆`,
    job.tonnes && `${Math.round(job.tonnes)} 吨`,
    job.metres && `${Math.round(job.metres)} 米`,
    job.runs_short && "欠轴开行",
    job.kept_back && `留 ${job.kept_back} 辆给后续列车`,
  ],
  through: (train, clock) => [
    `${clock.time(train.arrival)} 到达`,
    ...entry(train, clock),
    `${clock.time(leaves(train))} 出发`,
    train.wagons && `${train.wagons} 辆`,
  ],
  withdrawn: (train, clock) => ["停运", chinese.wouldLeave(train, clock)],
  unplanned: (train, clock) => [
    "未列入计划",
    `${clock.time(train.time)} ${train.direction === "outbound" ? "出发" : "到达"}`,
    ...(train.track ? entry(train, clock) : []),
  ],
};

export const chinese = {
  tag: "zh-CN",
  otherLanguage: { name: "English", tag: "en" },
  light: "浅色",
  dark: "深色",
  print: "打印",
  close: "关闭",
  zoomIn: "放大",
  zoomOut: "缩小",

  yards: "车站一览",
  yard: "车站",
  yardClock: "车站时钟",
  revision: (number) => `第 ${number} 版`,
  revisionColumn: "版本",
  publishedColumn: "发布时间",
  method: (name) => `算法 ${name}`,
  needsAttention: "需关注",
  outOfDate: "可能已过时",
  inOrder: "正常",
  noYards: "还没有车站发布计划。计划一经发布即在此显示。",

  trainsRun: "开行列车",
  wagonsSent: "发送车数",
  meanDwell: "中时",
  hours: "小时",
  stock: "现在车",
  bowlTracks: "调车线",
  delay: "晚点及等线",
  minuteUnit: "分钟",
  minutes: (count) => `${count} 分`,

  chart: "技术作业图表",
  now: "当前",
  stageStart: "阶段开始",
  arrivals: "列车到达",
  breakup: "解体调机",
  bowl: "调车场",
  makeup: "编组调机",
  departures: "列车出发",
  heldOutside: "机外等线",
  receivingTracks: "到达线",
  sharedTracks: "到发线",
  departureTracks: "出发线",
  aboutTrack: (track) =>
    [
      `${track.id} 道：${track.use.map((use) => USES[use] ?? use).join("、")}`,
      track.max_wagons && `容车 ${track.max_wagons} 辆`,
      track.max_metres && `有效长 ${track.max_metres} 米`,
      track.lines && `衔接 ${track.lines.join("、")}`,
    ]
      .filter(Boolean)
      .join(" · "),
  closed: "封锁",
  neverLetIn: "无法接入",
  notBrokenUp: "无法解体",
  pastHours: "前 2 小时",
  eachBlock: "各去向",
  allBlocks: "合计",
  tracksOf: (limit) => `占线（共 ${limit}）`,
  tracksInUse: (count, limit) => `占用 ${count} 条，共 ${limit} 条`,
  break: "整备",
  outOfService: "停用",
  withdrawnMark: "停运",
  wagonCount: (count) => `${count} 辆`,
  legend: {
    arrival: "到达",
    expected: "预报",
    held: "机外等线",
    check: "技术作业",
    wait: "待解、待发",
    work: "推峰、转线",
    through: "直通",
    ...STATUSES,
    roll: "溜放",
    break: "整备、停用、封锁",
    full: "调车场满线",
    departure: "出发",
    late: "晚点",
    pinned: "人工指定",
    asPlanned: "原计划",
    notAsIssued: "与下达不符",
    withdrawn: "停运",
    changed: "本次调整",
    warned: "警告",
  },

  breakupPlan: "解体计划",
  makeupPlan: "编组计划",
  throughTrains: "直通列车",
  train: "车次",
  track: "股道",
  heldColumn: "等线/分",
  lateColumn: "晚点/分",
  status: "状态",
  statuses: STATUSES,
  engine: "调机",
  arrival: "到达",
  departure: "出发",
  start: "开始",
  end: "结束",
  breakupWait: "待解/分",
  makeupWait: "待发/分",
  wagons: "辆数",
  consist: "编组内容（去向/辆数）",
  consistAndSources: "编组内容（去向/辆数）及车流来源",
  keptBack: "留给后续列车",
  runsShort: "欠轴",
  runsShortMeaning: "不满轴开行",
  noJobs: "没有作业。",

  chosenTrain: "所选列车",
  sides: { inbound: "到达列车", outbound: "出发列车", through: "直通列车" },
  facts: (train, clock) => FACTS[train.kind](train, clock).filter(Boolean),
  goTo: "配给",
  comeFrom: "来源",
  fromStock: "现在车",
  stayInBowl: "结存",

  withdrawals: "停运列车",
  noWithdrawals: "没有停运列车。",
  wouldLeave: (train, clock) => `原定 ${clock.when(train.departure)} 出发，去向 ${(train.blocks ?? []).join("、")}`,
  withdrawal,
  warnings: "警告",
  noWarnings: "没有警告。",
  warning,
  changesIn: (revision) => `第 ${revision} 版的调整`,
  noChanges: "各项作业均未调整。",
  change,
  shifted: (jobs, minutes) => `${jobs} 项作业${minutes > 0 ? "推迟" : "提前"} ${Math.abs(minutes)} 分钟：`,
  earlierChanges: (time) => `此前的调整（最近一次 ${time}）`,
  because: "起因",
  timePassed: "时钟推进。",
  event,
  otherEvents: (count) => `另有 ${count} 条事件`,
  notPlanned: "未列入计划",
  afterEnd: (count) => `本阶段之后的列车 ${count} 列`,
  unplanned,

  sinceIssued: "与已下达计划的差异",
  sinceIssuedFigure: "与下达不符",
  issuedBy: (issue, clock) => `第 ${issue.revision} 版由 ${issue.by} 于 ${clock.time(issue.time)} 下达。`,
  asIssued: "与已下达的计划一致。",
  issuedAs: { title: "下达时", onTime: "正点", otherWagons: "车流不同", absent: "未列入" },
  pinned: "已指定：",
  pinUnmet: "指定未满足：",
  pin,
  decisions: "本班指定与下达记录",
  decision,
  time: "时刻",
  who: "调度员",
  what: "内容",
  why: "原因",
  finishedJobs: "作业实绩",
  job: "作业",
  jobs: JOBS,
  asPlanned: "计划",
  asDone: "实际",
  behind: "晚于计划/分",
  knownBy: "依据",
  bases: BASES,
  finishedJob: (job, clock) =>
    `${job.train} · ${span(job, clock)} 调机 ${job.engine} ${JOBS[job.job]}（${BASES[job.basis]}）` +
    (job.planned_start ? ` · 原计划 ${clock.time(job.planned_start)}–${clock.time(job.planned_end)} 调机 ${job.planned_engine}` : ""),

  desk,

  states: {
    connecting: "正在连接",
    waiting: "正在读取 Kafka",
    live: "实时",
    service_stopped: "计划编制中断",
    kafka_lost: "Kafka 中断",
    server_lost: "服务器中断",
  },
  alarms: {
    service_stopped: "计划编制服务已停止或受阻，本页计划可能已过时，请通知运维人员。",
    kafka_lost: "与 Kafka 的连接已中断，本页暂停更新。正在重新连接……",
    server_lost: "与服务器的连接已中断，本页暂停更新。正在重新连接……",
  },
  ago: (seconds) => `${duration(seconds)}前`,
  published: (seconds) => `${duration(seconds)}前发布`,
  planAge: (seconds) => `所示计划发布于 ${duration(seconds)}前。`,
  unreadableRecords: "无法读取的计划记录",
  recordPlace: (record) => `${record.topic}，分区 ${record.partition}，位移 ${record.offset}`,
  unreadablePlan: (record) => `本站有一条较新的记录无法读取（${chinese.recordPlace(record)}），所示计划可能已过时。`,
  loading: "正在等待计划……",
  noPlanYet: "本站还没有计划。计划一经发布即在此显示。",
  retired: "本站已注销。",
  cannotDraw: "本版计划无法绘制，原因见浏览器控制台。",
};

function pin({ run, engine, track, not_before: from, not_after: to, after }, clock) {
  const fixed = from && minuteOf(from) === minuteOf(to);
  const parts = [
    RUNS[run],
    from && `${fixed ? "" : "不早于 "}${clock.time(from)} 开始`,
    to && !fixed && `不晚于 ${clock.time(to)} 开始`,
    engine && `调机 ${engine}`,
    track && `${track} 道`,
    after && `排在 ${after} 次之后`,
  ];
  return parts.filter(Boolean).join("，") || "仅作备注";
}

function decision(made, clock) {
  if (made.kind === "issued") return `下达第 ${made.revision} 版`;
  if (made.kind === "pinned") return `指定 ${made.train} 次：${pin(made.pin, clock)}`;
  return made.kind === "unpinned" ? `取消对 ${made.train} 次的指定` : made.text;
}
