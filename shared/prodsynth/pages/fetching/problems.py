"""Why a page was not fetched, in words for the offer's record."""

from http.client import HTTPException

from urllib3.exceptions import HTTPError


class PageProblem(Exception):
    """Trying again soon would not help."""


class PassingProblem(PageProblem):
    """Another attempt may succeed."""


class Postponed(PassingProblem):
    """The host's next turn is too far off to wait for."""

    def __init__(self, until: float) -> None:
        super().__init__("postponed, as the host's request rate or Retry-After allows no request soon")
        self.until = until


# What a merchant's server can cause. Any other error is ours, and must not be recorded against the page.
FETCH_ERRORS = (PageProblem, OSError, HTTPError, HTTPException, ValueError)


def as_problem(error: Exception) -> PageProblem:
    if isinstance(error, PageProblem):
        return error
    if isinstance(error, OSError | HTTPError | HTTPException):
        return PassingProblem(f"the connection failed ({type(error).__name__})")
    return PageProblem(f"the page could not be read ({type(error).__name__})")
