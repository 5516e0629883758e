"""A time as a user gives it."""

from datetime import UTC, datetime

from prodsynth.errors import InputError


def moment_of(given: datetime | str) -> datetime:
    """One without a zone is in UTC, as the stack's own times are."""
    try:
        moment = given if isinstance(given, datetime) else datetime.fromisoformat(given)
        return (moment if moment.tzinfo else moment.replace(tzinfo=UTC)).astimezone(UTC)
    except (ValueError, OverflowError) as error:
        raise InputError(f"{given!r} is not a date or time such as 2025-01-31 or 2025-01-31T09:00:00Z") from error
