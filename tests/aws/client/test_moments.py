from datetime import UTC, datetime

import pytest

from prodsynth.aws.client.moments import moment_of
from prodsynth.errors import InputError


@pytest.mark.parametrize("given", ["2026-12-01T08:00", "2026-12-01T08:00Z", "2026-12-01T10:00+02:00"])
def test_a_time_without_a_zone_is_in_utc(given):
    assert moment_of(given) == datetime(2026, 12, 1, 8, tzinfo=UTC)


def test_what_is_no_time_is_refused():
    with pytest.raises(InputError, match="'yesterday' is not a date or time"):
        moment_of("yesterday")
