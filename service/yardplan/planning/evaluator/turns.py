"""Works the whole yard forwards: one order of all its trains goes in, and each is timed as early as it can be.

A make-up takes wagons of the break-ups before it in the order, and a break-up may wait for the make-ups before it to
leave the bowl. A train that cannot go yet is overtaken, and the order is rewritten to say so.
"""

from yardplan.planning.evaluator.bowl import make_up, may_roll, roll_in, wait_for_room, will_have_room
from yardplan.planning.evaluator.loads import FAULT_PER_WAGON, load_fault, plus, reaches, room_for
from yardplan.planning.evaluator.pins import MOST_WAIVED, end_of_leader, narrow, pin_loss, unmet_keys
from yardplan.planning.evaluator.rows import ANY, NEVER, Amounts
from yardplan.planning.evaluator.times import occupy
from yardplan.planning.evaluator.tracks import stand, time_inbound, time_outbound, time_stop
from yardplan.planning.evaluator.yard_rows import INBOUND, NOBODY, OUTBOUND, TRACK, Losses, YardTables

FAULT_PER_MINUTE = FAULT_PER_WAGON // 2
"""For a make-up that ends too late."""
LOOK_AHEAD = 16
"""Before the bowl is overfilled, this many further turns are searched for a make-up that would make room."""


def take_turn(t: YardTables, place: int) -> int:
    """Gives the turn at this place to the first train from there on that can take it. Says where that train stood."""
    at, forced, waiting, due, blocked = place, False, NOBODY, NEVER, NOBODY
    while True:
        if at == len(t.order) or (blocked != NOBODY and at > blocked + LOOK_AHEAD):
            # Nobody can go as things stand: the bowl is overfilled, a make-up goes short, or else a train is left.
            at, forced = blocked if blocked != NOBODY else waiting if waiting != NOBODY else place, True
        train = t.order[at]
        job, side = t.jobs[train], t.visits[train].side
        if side == INBOUND and not forced and blocked != NOBODY:
            at += 1
        elif side == INBOUND and not forced and max(job.release + job.length, t.progress[0].broken_up) > due:
            at, forced = waiting, True
        elif _go(t, train, end_of_leader(t, train, place), forced, at == blocked):
            break
        else:
            if side == OUTBOUND and job.limit - job.length < due:
                waiting, due = at, job.limit - job.length if not t.yard[0].overfill_fault else NEVER
            if side == INBOUND and t.yard[0].overfill_fault and _has_makeup_from(t, place):
                blocked = at
            at += 1
    train = t.order[at]
    for later in range(at, place, -1):
        t.order[later] = t.order[later - 1]
    t.order[place] = train
    return at


def add_withdrawal(t: YardTables, losses: Losses, train: int, sign: int) -> None:
    """Counts a withdrawal's losses, or with a sign of -1 takes them back."""
    visit = t.visits[train]
    losses.pins += sign * pin_loss(t, train, t.pins[train].keys)
    losses.worth += sign * visit.worth
    losses.wagons += sign * visit.wagons
    losses.saved += sign * visit.wagons * max(0, t.yard[0].end - visit.due)


def _go(t: YardTables, train: int, after_end: int, forced: bool, overfills: bool) -> bool:
    """False if the train had better wait. Withdrawals that are decided beforehand are the caller's to count."""
    visit, turn, stay, pin = t.visits[train], t.turns[train], t.stays[train], t.pins[train]
    if visit.started:
        _bring(t, train)
        return True
    if not t.choices[train].runs:
        turn.runs = 0
        return True
    forced = forced or t.choices[train].stays_put > 0
    has_room = visit.side != INBOUND or overfills or will_have_room(t, train)
    if not forced and (after_end == NEVER or not has_room):
        return False
    turn.runs, waived = 0, 0
    while has_room and not turn.runs and waived <= MOST_WAIVED & pin.keys:
        if waived & pin.keys == waived:
            outcome = _time(t, train, pin.keys & ~waived, after_end, forced)
            is_last = waived == MOST_WAIVED & pin.keys
            turn.runs = 1 if outcome == 0 or (is_last and outcome < NEVER and not t.yard[0].strict) else 0
            if outcome < 0 or (outcome == NEVER and not forced and _is_shut_in(t, train)):
                turn.runs = 0
                return False
            stay.fault = outcome
        waived += 1
    stay.unmet = unmet_keys(t, train, after_end) if pin.keys else 0
    if visit.side == OUTBOUND:
        _send(t, train)
        return True
    if not turn.runs and not forced:
        return False
    _receive(t, train)
    return True


def _time(t: YardTables, train: int, keys: int, after_end: int, forced: bool) -> int:
    """The fault of the train's turn under these keys of its pin; NEVER if it has none, and -1 if it is short so far."""
    visit, choice, job = t.visits[train], t.choices[train], t.jobs[train]
    track = narrow(t, train, keys, 0, after_end)
    if visit.side == OUTBOUND:
        return _time_makeup(t, train, track, forced)
    if visit.side != INBOUND:
        return 0 if time_stop(t, train, track, visit.check) else NEVER
    trial, progress = t.trial[0], t.progress[0]
    wait_for_room(t, train)
    trial.release = max(trial.release, progress.room_from + job.roll - job.length)
    engine = choice.engine
    while not time_inbound(t, train, engine, track):
        if engine == ANY:
            return NEVER
        engine = ANY
    return 0


def _time_makeup(t: YardTables, train: int, track: int, forced: bool) -> int:
    visit, choice, trial, yard = t.visits[train], t.choices[train], t.trial[0], t.yard[0]
    enough = visit.enough_wagons, visit.enough_tonnes, visit.enough_metres
    most = visit.most_wagons, visit.most_tonnes, visit.most_metres
    bound = choice.track if track == ANY and choice.insists else track
    if bound != ANY:
        most = min(most[0], t.tracks[bound].most_wagons), most[1], min(most[2], t.tracks[bound].most_metres)
    load = _load(t, train, enough, most)
    if not forced and not reaches(load, enough) and load[0] < most[0]:
        return -1
    release = max(trial.release, t.progress[0].out_from - visit.couple - trial.length)
    for share in range(visit.first_share, visit.last_share):
        if t.counts[share]:  # Rule 4
            release = max(release, _at_hand_from(t, t.shares[share].kind, t.counts[share]))
    engine = choice.engine
    while True:
        trial.release = release
        is_timed = time_outbound(t, train, engine, track, load[0], load[2])
        if engine == ANY or (is_timed and t.turns[train].end <= trial.limit):
            break
        engine = ANY
    if not is_timed:
        return NEVER
    overrun = min(max(0, t.turns[train].end - trial.limit), 10_000)
    return overrun * FAULT_PER_MINUTE + load_fault(load, enough, most, yard.tonnes_unit, yard.metres_unit)


def _at_hand_from(t: YardTables, kind: int, wagons: int) -> int:
    """When that many of the oldest wagons that are left are in the bowl."""
    supply = t.supplies[kind]
    spare, since, newest = supply.wagons - wagons, supply.since, supply.newest
    while newest != NOBODY and spare >= t.counts[newest]:
        spare, since, newest = spare - t.counts[newest], t.supplied[newest].since, t.supplied[newest].newest
    return since


def _load(t: YardTables, train: int, enough: Amounts, most: Amounts) -> Amounts:
    """The wagons that it had, as far as they are there, and then others: up to its choice, or until it may run."""
    visit, wanted, load = t.visits[train], t.choices[train].wagons, (0, 0, 0)
    for again in range(2):
        for number in range(visit.first_share, visit.last_share):
            share = t.shares[number]
            had, there = t.counts[number], t.supplies[share.kind].wagons
            had, count = (had, there - had) if again else (0, min(had, there))
            if count:
                each, needs = (1, share.tonnes, share.metres), 0 if reaches(load, enough) else enough[0] - load[0]
                count = min(count, room_for(each, load, most), max(0, wanted - load[0], needs))
                had, load = had + count, plus(load, each, count)
            t.counts[number] = had
        if load[0] >= wanted and reaches(load, enough):
            break
    return load


def _has_makeup_from(t: YardTables, place: int) -> bool:
    while place < len(t.order) and (t.visits[t.order[place]].side != OUTBOUND or not t.choices[t.order[place]].runs):
        place += 1
    return place < len(t.order)


def _is_shut_in(t: YardTables, train: int) -> bool:
    """Whether a track that would suit the train has another on it whose turn is still to come."""
    blocked = 0
    for place in range(t.visits[train].first_track, t.visits[train].last_track):
        blocked += t.standing[t.suitable[place]]
    return blocked > 0


def _send(t: YardTables, train: int) -> None:
    visit, turn, stay, losses = t.visits[train], t.turns[train], t.stays[train], t.losses[0]
    if not turn.runs:
        add_withdrawal(t, losses, train, 1)
        return
    wagons = 0
    for share in range(visit.first_share, visit.last_share):
        t.supplies[t.shares[share].kind].wagons -= t.counts[share]
        wagons += t.counts[share]
    occupy(t, turn.engine, turn.end)
    stand(t, train)
    make_up(t, train)
    losses.fault += stay.fault
    losses.pins += pin_loss(t, train, stay.unmet)
    losses.worth += stay.until - visit.due
    losses.wagons += visit.wagons - wagons
    losses.saved += visit.wagons * max(0, t.yard[0].end - visit.due) - wagons * max(0, t.yard[0].end - stay.until)


def _receive(t: YardTables, train: int) -> None:
    visit, turn, stay, losses, end = t.visits[train], t.turns[train], t.stays[train], t.losses[0], t.yard[0].end
    if visit.side == INBOUND and turn.runs:
        t.choices[train].stays_put = 0
        occupy(t, turn.engine, turn.end)
        tracks = t.progress[0].tracks
        roll_in(t, train)
        if t.yard[0].overfill_fault and not may_roll(tracks, t.progress[0].tracks, t.yard[0].bowl_tracks):
            losses.fault += t.yard[0].overfill_fault * (t.progress[0].tracks - t.yard[0].bowl_tracks)
        _bring(t, train)
        losses.wait += turn.end - t.jobs[train].length - stay.since - visit.check
    elif visit.side == INBOUND:  # Rule 13: it is let in if a track can keep it for good.
        time_stop(t, train, t.pins[train].track if t.pins[train].keys & TRACK else ANY, NEVER)
        losses.wait += 10_000
    stand(t, train)
    losses.pins += pin_loss(t, train, stay.unmet)
    losses.worth += max(0, min(stay.since, end) - visit.due)


def _bring(t: YardTables, train: int) -> None:
    end, progress = t.turns[train].end, t.progress[0]
    progress.broken_up = max(progress.broken_up, end)
    for share in range(t.visits[train].first_share, t.visits[train].last_share):
        supply, before = t.supplies[t.shares[share].kind], t.supplied[share]
        before.since, before.newest = supply.since, supply.newest
        supply.wagons, supply.since, supply.newest = supply.wagons + t.counts[share], max(supply.since, end), share
