"""How much of a run the page holds. It says what it leaves out."""

PRODUCTS = 10_000
OFFERS = 40_000  # of all listed products together
CORRESPONDENCES = 20_000
MERCHANTS = 2_000
REASONS = 12  # for one step of the funnel, or one merchant
UNMAPPED_NAMES = 30  # for one merchant
SCHEMA_GAPS = 300  # across merchants
EXAMPLES = 3
CHARACTERS = 300  # of one text


def clipped(text: str, characters: int = CHARACTERS) -> str:
    return text if len(text) <= characters else text[: characters - 1] + "…"
