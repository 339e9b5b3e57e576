"""The words of a plan's tables, in English and Chinese."""

from datetime import datetime
from typing import Literal

from yardplan.yard.clock import in_zone
from yardplan.yard.pins import Pin
from yardplan.yard.plan import Unplanned
from yardplan.yard.withdrawal import Share, Withdrawal

Language = Literal["en", "zh"]

_CHINESE = {
    "Allocation": "配流方案",
    "Break-up": "解体方案",
    "Make-up": "编组方案",
    "Withdrawn": "停运列车",
    "Not planned": "未列入计划",
    "Warnings": "警告",
    "Changes": "本次调整",
    "Summary": "指标",
    "Yard": "车站",
    "From": "阶段开始",
    "To": "阶段结束",
    "Time zone": "时区",
    "Method": "算法",
    "Revision": "版本",
    "Trains run": "开行列车数",
    "Wagons sent": "发送车数",
    "Trains withdrawn": "停运列车数",
    "Mean dwell (h)": "中时(h)",
    "Delay (min)": "晚点及等线(min)",
    "Bowl tracks in use": "调车线最多占用",
    "Bowl tracks": "调车线数",
    "Through trains": "直通列车",
    "Tracks": "到发线运用",
    "Pins": "人工指定",
    "Changes since issued": "下达后的变化",
    "Track": "股道",
    "Held": "等线",
    "Held outside (min)": "机外等线(min)",
    "Leaves": "预计出发",
    "Late": "晚点",
    "Late (min)": "晚点(min)",
    "Taken from": "占用开始",
    "Until": "占用结束",
    "Kind": "类别",
    "Met": "已满足",
    "By": "指定人",
    "Pin": "指定内容",
    "inbound": "到达",
    "outbound": "出发",
    "through": "直通",
    "closed": "封锁",
    "Train": "车次",
    "Engine": "调机",
    "Arrival": "到达时刻",
    "Departure": "出发时刻",
    "Start": "开始时刻",
    "End": "结束时刻",
    "Time": "时刻",
    "Arrival order": "到达顺序",
    "Break-up order": "解体顺序",
    "Departure order": "出发顺序",
    "Make-up order": "编组顺序",
    "Wait": "等待",
    "Wait to break up (min)": "待解时间(min)",
    "Wait to depart (min)": "待发时间(min)",
    "Full": "满轴",
    "Kept back": "留给后续列车",
    "yes": "是",
    "no": "否",
    "Status": "状态",
    "Source": "车流来源",
    "Block": "去向",
    "Wagons": "辆数",
    "Wagon ids": "车号",
    "Tonnes": "重量(t)",
    "Metres": "长度(m)",
    "Consist (source/block/wagons)": "编组内容(来源/去向/辆数)",
    "Reason": "原因",
    "Note": "说明",
    "stock": "现在车",
    "planned": "计划",
    "started": "作业中",
    "finished": "已完成",
    "wagons": "辆",
    "tonnes": "吨",
    "metres": "米",
}
_CAUSES = {
    "no_wagons": "本阶段没有足够的车流",
    "wagons_late": "车流接续不上",
    "wagons_taken": "车流已配给其他列车",
    "no_fit": "现有车流在重量和长度限制内凑不成满轴",
    "no_engine": "没有空闲的编组调机",
    "too_soon": "编组须在阶段开始之前开始",
    "held": "编组作业已锁定，但在该时刻无法进行",
    "no_track": "没有可用的出发线",
    "forbidden": "调度员指定停运",
    "not_chosen": "本算法未能安排",
}
_NO_DELAY = {
    "spare": "不调整其他作业时，推迟两小时以内也无法开行",
    "planned": "经重新编制计划，未找到推迟两小时以内即可开行的办法",
    "proved": "推迟两小时以内也无法开行",
}
_LEFT_OUT = {
    "after_end": "在本阶段结束之后",
    "no_engine": "没有可用的解体调机",
    "bowl_full": "调车场已满",
    "no_track": "没有可接车的股道",
}
_PINS = {
    "engine": ("engine {}", "调机 {}"),
    "track": ("track {}", "股道 {}"),
    "after": ("after {}", "在 {} 次之后"),
    "at": ("starts at {}", "{} 开始"),
    "not_before": ("starts no sooner than {}", "不早于 {} 开始"),
    "not_after": ("starts no later than {}", "不迟于 {} 开始"),
    "must": ("must run", "必须开行"),
    "short": ("must run, even if short", "欠轴也须开行"),
    "never": ("does not run", "停运"),
}


def word(english: str, language: Language) -> str:
    return _CHINESE[english] if language == "zh" else english


def pin_in_words(pin: Pin, zone: str, start: datetime, language: Language) -> str:
    def clock(time: datetime | None) -> str | None:
        if time is None:
            return None
        local = in_zone(time, zone)
        return f"{local:%H:%M}" if local.date() == in_zone(start, zone).date() else f"{local:%m-%d %H:%M}"

    said = {"engine": pin.engine, "track": pin.track, "after": pin.after, pin.run or "": pin.run}
    if pin.not_before == pin.not_after:
        said["at"] = clock(pin.not_before)
    else:
        said |= {"not_before": clock(pin.not_before), "not_after": clock(pin.not_after)}
    parts = [_PINS[key][language == "zh"].format(value) for key, value in said.items() if value]
    return ("，" if language == "zh" else ", ").join(parts) + (f" ({pin.reason})" if pin.reason else "")


def why_withdrawn(train: Withdrawal, language: Language) -> str:
    if language == "en" or train.code not in _CAUSES:
        return train.reason
    parts = [f"欠轴 {train.lacks:g} {word(train.measure, language)}"] if train.lacks else []
    parts.append(_CAUSES[train.code])
    if train.late:
        parts.append(f"来不及解体：{_shares(train.late)}")
    if train.taken:
        parts.append(f"已配给：{_shares(train.taken)}")
    if train.tracks:
        parts.append(f"适用的出发线：{'、'.join(train.tracks)}")
    if train.bowl_full:
        parts.append("所欠车辆因调车场满线而等待解体")
    if train.delay_min is None and train.code != "forbidden":
        parts.append(_NO_DELAY.get(train.delay_basis, _NO_DELAY["spare"]))
    elif train.delay_min is not None:
        parts.append(f"推迟 {train.delay_min} 分钟出发即可开行" if train.delay_min else "改用 best 算法即可正点开行")
    return "；".join(parts) + "。"


def why_unplanned(train: Unplanned, language: Language) -> str:
    return _LEFT_OUT.get(train.code, train.reason) if language == "zh" else train.reason


def _shares(shares: tuple[Share, ...]) -> str:
    return "、".join(f"{share.train} 次 {share.wagons} 辆" for share in shares)
