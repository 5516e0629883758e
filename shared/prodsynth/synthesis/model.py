"""All that is learned offline. It is plain data, stored as JSON."""

from msgspec import Struct

from prodsynth.settings import Settings
from prodsynth.synthesis.attributes.rename import CorrespondenceModel
from prodsynth.synthesis.categories.categorize import CategoryModel
from prodsynth.synthesis.corrections import Corrections
from prodsynth.synthesis.fuse import FusionModel
from prodsynth.synthesis.identity.keys import KeyModel
from prodsynth.synthesis.identity.similarity.matching import MatchModel
from prodsynth.synthesis.values.claims import ValueModel

FORMAT_VERSION = 2


class Model(Struct, frozen=True):
    categories: CategoryModel
    correspondences: CorrespondenceModel
    keys: KeyModel
    values: ValueModel
    matches: dict[str, dict[str, str]]  # merchant -> offer id -> catalog product id
    product_categories: dict[str, str]  # catalog product id -> category
    settings: Settings
    corrections: Corrections = Corrections()
    matching: MatchModel | None = None  # None in format 1
    fusion: FusionModel = FusionModel()
    notes: tuple[str, ...] = ()  # what was trained, and what could not be
    format_version: int = FORMAT_VERSION
