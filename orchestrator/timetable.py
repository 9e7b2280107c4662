"""When a cron expression next comes round, in a time zone whose clocks may change."""

from datetime import datetime
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from cronsim import CronSim, CronSimError

from lipikosh.errors import UsageError

_NICKNAMES = {
    "@hourly": "0 * * * *",
    "@daily": "0 0 * * *",
    "@weekly": "0 0 * * 0",
    "@monthly": "0 0 1 * *",
    "@yearly": "0 0 1 1 *",
}


def next_tick(cron: str, timezone: str, after: float) -> float:
    """The first tick later than a moment, both in seconds since 1970.

    As in Debian's cron, a fixed time that the clocks skip comes as soon as they have jumped,
    and one that they repeat comes once.
    """
    try:
        start = datetime.fromtimestamp(after, ZoneInfo(timezone))
    except (ZoneInfoNotFoundError, ValueError, OSError):
        hint = "Use a name such as Asia/Kolkata, Asia/Dhaka or UTC."
        raise UsageError(f"there is no time zone {timezone}. {hint}") from None
    try:
        ticks = (tick.timestamp() for tick in CronSim(_NICKNAMES.get(cron, cron), start))
        # From within a repeated hour, the first tick can lie in that hour's first pass.
        return next(tick for tick in ticks if tick > after)
    except CronSimError as error:
        hint = "Write minute, hour, day, month and weekday, such as '30 2 * * *'."
        raise UsageError(f"--cron '{cron}': {error}. {hint}") from None
    except StopIteration:
        raise UsageError(f"--cron '{cron}' never comes round.") from None
