// Reasons, warnings, changes and events in Chinese, from their codes and fields. An unknown code keeps its English.

import { minuteOf } from "../clock.js";

const UNITS = { wagons: "辆", tonnes: "吨", metres: "米" };
const JOBS = { breakup: "解体", makeup: "编组", consist: "编组内容" };
const NO_TRACK_SUITS = "没有用途、衔接方向和长度均适合的股道";
const PIN_KEYS = { engine: "调机", track: "股道", not_before: "最早开始时刻", not_after: "最迟开始时刻", after: "作业顺序", run: "开行要求" };
const PIN_CAUSES = {
  started: "作业已经开始，或列车已停在股道上",
  too_early: "该时刻列车尚未就绪，或早于本阶段",
  too_late: "该时刻已赶不上出发",
  break: "调机或驼峰届时不能作业",
  unsuitable: "该股道不适用于本列车",
  not_run: "该列车的作业无法安排",
  taken: "未找到能兼顾其他作业和指定的计划",
};
const RULES = {
  1: "到达技术作业完毕后方可解体",
  2: "调机和驼峰不得同时进行两项作业，整备时不得作业",
  3: "编组须在出发技术作业开始前完成",
  4: "只能编入已在调车场的本列车去向车辆",
  5: "列车须满轴且不得超轴",
  6: "车辆须按先到先发和去向优先顺序编挂",
  7: "解体尽早、编组尽迟",
  8: "到达列车自接入至解体完毕占用一条到达线",
  9: "直通列车按图定停站时间占用一条股道",
  10: "出发列车自转线至出发占用一条出发线，晚点不得超过限度",
  11: "一条股道同时只停一列车，封锁时不得停车，用途、长度和衔接方向须相符",
  12: "调车场容得下方可溜放",
  13: "能解体的到达列车均须列入计划",
};

export const WITHDRAWALS = {
  no_wagons: "本阶段车流不足",
  wagons_late: "车流接续不上",
  wagons_taken: "车流已配给其他列车",
  no_fit: "现有车流在重量和长度限制内凑不成满轴",
  no_engine: "车流已够，但没有编组调机能及时作业",
  too_soon: "编组须在阶段开始之前开始，已来不及",
  held: "车流已够，但已锁定的编组时刻无法作业",
  no_track: "没有可用的出发线",
  forbidden: "调度员指定停运",
  not_chosen: "本算法排到该列车时车流不足，其后车流和调机已有富余",
};

export const UNPLANNED = {
  after_end: "在本阶段结束之后",
  no_engine: "没有可用的解体调机",
  bowl_full: "调车场容不下其车辆，无法解体",
  no_track: "没有可接车的股道",
};

export const WARNINGS = {
  arrival_overdue: (n, at) => `${n.train} 次应于 ${at(n.time)} 到达，尚未报到，暂按即将到达安排。`,
  departure_overdue: (n, at) => `${n.train} 次应于 ${at(n.time)} 出发，尚未报出。`,
  breakup_overdue: (n, at) => `${n.train} 次应于 ${at(n.time)} 开始解体，尚未开始。`,
  makeup_overdue: (n, at) =>
    `${n.train} 次应于 ${at(n.time)} 开始编组，尚未开始${n.until ? `；车流保留至 ${at(n.until)}` : ""}。`,
  finish_overdue: (n, at) => `调机 ${n.engine} 对 ${n.train} 次的作业应于 ${at(n.time)} 结束，尚未报完。`,
  job_suspended: (n, at, on) => `调机 ${n.engine} 自 ${at(n.time)} 起停用，${n.train} 次的作业中断，${until(n, at, on)}。`,
  engine_unavailable: (n, at, on) => `调机 ${n.engine} 自 ${at(n.time)} 起停用，${until(n, at, on)}。`,
  track_unavailable: (n, at, on) => `${n.track} 道自 ${at(n.time)} 起封锁，${until(n, at, on)}。`,
  unknown_track: (n) => `${n.train} 次所报的 ${n.track} 道不在车站配置中。`,
  no_suitable_track: (n) => `本站没有能容纳 ${n.train} 次的股道，请核对其长度、衔接方向和各股道的用途。`,
  source_unfinished: (n) => `${n.train} 次按编入 ${n.detail} 次的去向 ${n.block} 车辆 ${n.wagons} 辆处理，但该车次尚未报解体完毕。`,
  another_run: (n, at) => `${at(n.time)} 的 ${n.train} 次按同车次的另一列处理；如系更正前一列，请以车次 ${n.detail} 重发。`,
  run_revised: (n, at) =>
    `${n.train} 次按由 ${at(n.time)} 改为 ${at(n.until)} 处理；如系另一列，请重发前一列，并以车次 ${n.detail} 发送本列。`,
  consist_corrected: (n, at) =>
    `${at(n.time)} 到达的 ${n.train} 次编组内容已更正，减少 ${n.wagons} 辆；如系另一列，请重发原编组内容，并以车次 ${n.detail} 发送本列。`,
  event_ignored: (n, at) => `${at(n.time)} ${n.train ? `关于 ${n.train} 次` : ""}的 ${n.detail} 事件未被采用：本站已有更新或更可靠的信息。`,
  unknown_block: (n) => `去向 ${n.block} 不是本站的编组去向，其 ${n.wagons} 辆暂留站内。`,
  missing_figure: (n) => {
    const figure = n.detail === "tonnes" ? "重量" : "长度";
    return `去向 ${n.block} 有 ${n.wagons} 辆缺少${figure}数据，不能编入限制${figure}的列车。`;
  },
  stock_short: (n, at) =>
    `${n.train ? `${n.train} 次于 ${at(n.time)} 挂走` : `${at(n.time)} 扣除`}的去向 ${n.block} 车辆比账面多 ${n.wagons} 辆，请清点现在车。`,
  started_breach: brokenRule,
  held_outside: (n, at) => {
    if (n.minutes !== undefined) return `${n.train} 次机外等线 ${n.minutes} 分钟，${at(n.until)} 接入 ${n.track} 道。`;
    return `${n.train} 次无法接入：${n.tracks.length ? `适用的股道（${few(n.tracks)}）均无足够的空闲时间` : NO_TRACK_SUITS}。`;
  },
  leaves_late: (n, at) => `${n.train} 次晚点 ${n.minutes} 分钟，${at(n.until)} 出发${n.tracks.length ? `，须等 ${n.track} 道空出` : ""}。`,
  bowl_full: (n, at) => {
    const filled = n.blocks.length ? `占线的去向为 ${few(n.blocks)}` : "即使全场腾空也容不下其各去向";
    return `${n.train ? `${n.train} 次因调车场满线不能及时解体` : `${at(n.time)} 调车场存车已超过其容量`}：${filled}。`;
  },
  pin_unmet: (n) => {
    const [key, cause] = (n.detail ?? "").split(":");
    return `对 ${n.train} 次指定的${PIN_KEYS[key]}无法满足：${PIN_CAUSES[cause]}。`;
  },
  arrival_expired: (n, at, on) => `${n.train} 次应于 ${on(n.time)} 到达，始终未报，已从计划中删除。`,
  departure_expired: (n, at, on) =>
    `${n.train} 次应于 ${on(n.time)} 出发，始终未报，已从计划中删除${n.wagons ? `，所编 ${n.wagons} 辆已核销` : ""}。`,
  consist_guessed: (n) => `${n.train} 次未报编组，也没有与报告相符的计划编组，暂按 ${n.wagons} 辆处理；请补报编组。`,
  breakup_inferred: (n, at) => `${n.train} 次未报解体，其车辆按 ${at(n.time)} 已进入调车场处理。`,
  assumption_undone: (n, at) => `${n.train} 次自 ${at(n.time)} 起推定的${JOBS[n.detail]}与实际不符，已撤销。`,
  unknown_train: (n, at) => `${at(n.time)} 的现在车清点中包含的 ${n.train} 次不是本站已知的到达列车。`,
  clock_jumped: (n, at, on) => `车站时钟从 ${on(n.time)} 跳至 ${on(n.until)}，如有误请发送 clock_set 校正。`,
  clock_set: (n, at, on) => `车站时钟已从 ${on(n.time)} 校正为 ${on(n.until)}。`,
  planner_failed: (n) => `算法 ${n.detail} 未能给出计划，本版改由较简单的算法编制。`,
  input_lost: () => "部分事件在读取前已丢失，请重发到达预报和出发计划，并清点现在车。",
  input_in_doubt: () => "事件主题已被替换或截短，可能有事件丢失，请重发到达预报和出发计划，并清点现在车。",
  state_lost: () => "本站保存的状态已丢失，重建之前本计划不再更新；如本警告持续存在，请重发车站配置、到达预报和出发计划，并清点现在车。",
  state_rebuilt: () => "本站保存的状态曾丢失，现已按留存的记录重建，请重发到达预报和出发计划，并清点现在车。",
};

export const CHANGES = {
  moved: (c, at) => {
    const time = c.start !== c.start_before && `开始时刻由 ${at(c.start_before)} 改为 ${at(c.start)}`;
    const engine = c.engine !== c.engine_before && `调机由 ${c.engine_before} 改为 ${c.engine}`;
    return `${c.train} 次${JOBS[c.job]}${[time, engine].filter(Boolean).join("，")}。`;
  },
  consist_changed: (c) =>
    `${c.train} 次编组内容变更，${c.wagons === c.wagons_before ? "仍为" : `由 ${c.wagons_before} 辆改为`} ${c.wagons} 辆。`,
  track_changed: (c) => `${c.train} 次${c.track_before ? `由 ${c.track_before} 道改` : ""}${c.track ? `用 ${c.track} 道` : "为不占股道"}。`,
  delayed: (c) => {
    const delay = c.job === "makeup" ? "晚点" : "机外等线";
    const before = c.delay_min_before ? `（原为 ${c.delay_min_before} 分钟）` : "";
    return `${c.train} 次${c.delay_min === 0 ? `不再${delay}` : `${delay} ${c.delay_min} 分钟`}${before}。`;
  },
  withdrawn: (c) => `${c.train} 次停运。`,
  reinstated: (c, at) => `${c.train} 次恢复开行${jobOf(c, at)}。`,
  new: (c, at) => `${c.train} 次列入计划${jobOf(c, at)}。`,
  removed: (c) => `${c.train} 次${{ cancelled: "已取消", expired: "始终未报，已删除" }[c.detail] ?? "不再列入本阶段计划"}。`,
};

export const EVENTS = {
  yard_configured: () => "车站设置已更新",
  inbound_expected: (e, at) => `${e.train} 次预报${due(e, at)} 到达${wagons(e)}`,
  train_arrived: (e) => `${e.train} 次到达${e.track ? ` ${e.track} 道` : ""}${wagons(e)}`,
  outbound_scheduled: (e, at) => `${e.train} 次计划${due(e, at)} 出发`,
  train_departed: (e) => `${e.train} 次出发${wagons(e)}`,
  train_cancelled: (e) => `${e.train} 次取消`,
  breakup_started: (e) => `${e.train} 次开始解体${engine(e)}`,
  breakup_finished: (e) => `${e.train} 次解体完毕${engine(e)}`,
  makeup_started: (e) => `${e.train} 次开始编组${engine(e)}`,
  makeup_finished: (e) => `${e.train} 次编组完毕${engine(e)}`,
  inventory_counted: (e) => `清点现在车${wagons(e)}`,
  inventory_adjusted: (e) => `去向 ${e.block} 现在车${e.wagons < 0 ? "减少" : "增加"} ${Math.abs(e.wagons)} 辆`,
  engine_unavailable: (e, at) => `调机 ${e.engine} 停用${e.due ? `至 ${at(e.due)}` : ""}`,
  engine_available: (e) => `调机 ${e.engine} 恢复使用`,
  clock_ticked: () => "时钟推进",
  clock_set: () => "校正车站时钟",
  yard_retired: () => "车站注销",
  through_expected: (e, at) => `${e.train} 次直通列车预报${due(e, at)} 到达${wagons(e)}`,
  track_unavailable: (e, at) => `${e.track} 道封锁${e.due ? `至 ${at(e.due)}` : ""}`,
  track_available: (e) => `${e.track} 道开通`,
  train_pinned: (e) => `${who(e)}对 ${e.train} 次作出指定`,
  train_unpinned: (e) => `${who(e)}取消对 ${e.train} 次的指定`,
  plan_issued: (e) => `${who(e)}下达第 ${e.revision} 版`,
};

export function warning(notice, clock) {
  return worded(WARNINGS, notice.code, notice, clock);
}

export function change(each, clock) {
  return worded(CHANGES, each.kind, each, clock);
}

export function event(summary, clock) {
  return worded(EVENTS, summary.type, summary, clock);
}

export function unplanned(train) {
  return Object.hasOwn(UNPLANNED, train.code) ? UNPLANNED[train.code] : train.reason;
}

export function withdrawal(train, clock) {
  if (!Object.hasOwn(WITHDRAWALS, train.code)) return { reason: train.reason };
  const lack = train.lacks > 0 ? `，欠 ${Number(train.lacks.toFixed(6))} ${UNITS[train.measure]}` : "";
  const late = (share) => (share.time ? `要到 ${clock.time(share.time)} 才解体完毕` : "未能解体");
  const some = (clauses) => (clauses.length > 4 ? [...clauses.slice(0, 3), `另有 ${clauses.length - 3} 列类似`] : clauses);
  const shares = [
    ...some(train.taken.map((share) => `${share.train} 次挂走 ${share.wagons} 辆`)),
    ...some(train.late.map((share) => `${share.train} 次的 ${share.wagons} 辆${late(share)}`)),
  ];
  const reason = [
    `${WITHDRAWALS[train.code]}${lack}${shares.length ? `：${shares.join("；")}` : ""}。`,
    train.code !== "no_track" ? "" : train.tracks.length ? `适用的出发线：${few(train.tracks)}。` : `${NO_TRACK_SUITS}。`,
    train.bowl_full ? "所欠车辆因调车场满线而等待解体。" : "",
  ].join("");
  return train.code === "forbidden" ? { reason } : { reason, advice: advice(train, clock) };
}

function advice({ delay_min: delay = null, delay_basis: basis, departure }, clock) {
  if (delay === null || !departure) {
    if (basis === "proved") return "推迟两小时以内也无法开行。";
    return `${basis === "planned" ? "经重新编制计划" : "在不调整其他作业的前提下"}，未找到推迟两小时以内即可开行的办法。`;
  }
  if (delay === 0) return "可以正点开行。";
  return `推迟 ${delay} 分钟，于 ${clock.time(minuteOf(departure) + delay)} 出发即可开行。`;
}

// A record that lacks a field of its sentence keeps its English too.
function worded(table, code, record, clock) {
  const at = (time) => time && clock.time(time);
  const on = (time) => time && `${clock.date(time)} ${clock.time(time)}`;
  const text = Object.hasOwn(table, code) && table[code](record, at, on);
  return text && !/undefined|NaN/.test(text) ? text : record.text;
}

function few(names) {
  return names.length > 6 ? `${names.slice(0, 5).join("、")} 等 ${names.length} 个` : names.join("、");
}

function brokenRule({ train, detail }) {
  const rule = Object.hasOwn(RULES, detail) ? `（${RULES[detail]}）` : " ";
  return `${train ? `${train} 次` : ""}已开始的作业不符合规则 ${detail}${rule}，按实际执行。`;
}

function until(notice, at, on) {
  if (!notice.until) return "恢复时间待定";
  const sameDay = on(notice.until).slice(0, 10) === on(notice.time)?.slice(0, 10);
  return `预计 ${(sameDay ? at : on)(notice.until)} 恢复`;
}

function jobOf({ job, start, engine: name }, at) {
  return start && name ? `，${at(start)} 由调机 ${name} ${JOBS[job]}` : "";
}

function due(summary, at) {
  return summary.due_before ? `由 ${at(summary.due_before)} 改为 ${at(summary.due)}` : ` ${at(summary.due)}`;
}

function wagons(summary) {
  return summary.wagons === undefined ? "" : `，${summary.wagons} 辆`;
}

function who(summary) {
  return summary.by ? `${summary.by} ` : "";
}

function engine(summary) {
  return summary.engine ? `（调机 ${summary.engine}）` : "";
}
