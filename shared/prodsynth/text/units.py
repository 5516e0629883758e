"""Units of measure: each one's dimension, its size in that dimension's base unit, and its spellings."""

import math
from typing import NamedTuple


class Unit(NamedTuple):
    symbol: str
    dimension: str
    size: float


# Spellings are case-folded and NFKC-normalised, so "m²" is "m2" and "µ" is the Greek letter.
_TABLE: dict[str, dict[str, float]] = {
    "length": {
        "nanometer|nanometers|nanometre|nanometres": 1e-6,
        "μm|um|micron|microns": 1e-3,
        "mm|millimeter|millimeters|millimetre|millimetres|millimetri|мм": 1,
        "cm|centimeter|centimeters|centimetre|centimetres|centimetri|см": 10,
        "m|meter|meters|metre|metres|metri|metros|м": 1000,
        "km|км": 1e6,
        "in|inch|inches|\"|''|”|“|′′|zoll|pollici|pouces|pouce|pulgadas|polegadas|cali|tum|дюйм|дюймов": 25.4,
        "ft|foot|feet": 304.8,
        "yd|yard|yards": 914.4,
    },
    "area": {"mm2": 1e-6, "cm2": 1e-4, "m2|sqm": 1, "sq ft|sqft|ft2": 0.092903},
    "volume": {
        "ml|cc|cm3|мл": 1,
        "cl": 10,
        "dl": 100,
        "l|ltr|liter|liters|litre|litres|litri|litros|л": 1000,
        "m3": 1e6,
        "fl oz|fl. oz|floz": 29.5735,
        "qt|quart|quarts": 946.353,
        "gal|gallon|gallons": 3785.41,
        "cu ft|cu. ft": 28316.8,
    },
    "mass": {
        "mg": 1e-3,
        "g|gr|gram|grams|gramm|grammi|grammes|gramos|г": 1,
        "kg|kgs|kilo|kilogram|kilograms|kilogramme|kilogrammes|kilogramm|кг": 1000,
        "oz|ounce|ounces": 28.3495,
        "lb|lbs|pound|pounds": 453.592,
    },
    "time": {
        "ns": 1e-9,
        "μs": 1e-6,
        "ms|msec|millisecond|milliseconds|мс": 1e-3,
        "s|sec|secs|second|seconds|sekunden|secondi|secondes|segundos": 1,
        "min|mins|minute|minutes|minuten|minuti|minutos|мин": 60,
        "hr|hrs|h|hour|hours|std|stunden|ore|heures|horas|uur|ч": 3600,
        "day|days|tage|giorni|jours|días": 86400,
        "month|months|monate|mesi|mois|meses|maanden": 2629800,
        "year|years|yr|yrs|jahr|jahre|anno|anni|ans|año|años|jaar": 31557600,
    },
    "frequency": {"hz|hertz|гц": 1, "khz|кгц": 1e3, "mhz|мгц": 1e6, "ghz|ггц": 1e9},
    "rotation": {"rpm|u/min|tr/min|giri/min|об/мин": 1},
    "frame rate": {"fps": 1},
    "power": {"mw": 1e-3, "w|watt|watts|вт": 1, "kw|квт": 1e3, "btu/h": 0.293071},
    "energy": {"j": 1 / 3600, "kj": 1 / 3.6, "wh": 1, "kwh": 1e3, "kcal": 1.16222},
    "voltage": {"mv": 1e-3, "v|volt|volts|vac|vdc": 1, "kv": 1e3},
    "current": {"ma": 1e-3, "a|amp|amps|ampere": 1},
    "charge": {"mah|мач": 1, "ah": 1e3},
    "resistance": {"ohm|ohms|ω": 1, "kohm|kω": 1e3},
    "data": {
        "bit|bits": 1 / 8,
        "byte|bytes": 1,
        "kb|kib|ko|кб": 1e3,
        "mb|mib|mo|мб": 1e6,
        "gb|gib|go|gigabyte|gigabytes|гб": 1e9,
        "tb|tib|terabyte|terabytes|тб": 1e12,
    },
    "data rate": {"kbps|kbit/s": 1e3, "mbps|mbit/s": 1e6, "gbps|gbit/s": 1e9, "mb/s": 8e6, "gb/s": 8e9},
    "pixels": {"px|pixel|pixels": 1, "mp|mpx|mpix|mpixel|megapixel|megapixels|mega pixel|mega pixels|мп": 1e6},
    "density of dots": {"dpi|ppi": 1},
    "count": {"k|thousand": 1e3, "million|millions|mio|milioni|millionen|millones": 1e6, "billion|miliardi": 1e9},
    "luminance": {"cd/m2|cd/m|cd/mq|cd/qm|cd/m^2|cd m2|cd|nit|nits|кд/м2": 1},
    "luminous flux": {"lm|lumen|lumens": 1},
    "illuminance": {"lx|lux": 1},
    "angle": {"°|deg|degree|degrees|grad|gradi|degrés|grados": 1},
    "temperature": {"°c|° c|celsius": 1, "°f|° f|fahrenheit": 5 / 9},
    # Without case, nanometres look like newton metres. `convert` tells them by the unit that is asked for.
    "torque": {
        "nm|n·m|n.m|n-m|n m|n⋅m|newton meters|newton metres|н·м|нм": 1,
        "ft-lb|ft-lbs|ft·lb|ft lb|ft lbs|ft.-lb|ft.-lbs|ft-lbf|ft·lbf|lb-ft|lb ft|lbf·ft|lbf-ft|foot-pounds": 1.355818,
        "in-lb|in-lbs|in·lb|in lbs|in.-lb|in.-lbs|in-lbf|lb-in|lbf·in|lbf-in|inch-pounds": 0.112985,
    },
    "pressure": {"pa": 1, "kpa": 1e3, "mpa": 1e6, "mbar": 100, "bar": 1e5, "psi": 6894.76},
    "speed": {"km/h|kph": 1, "mph": 1.609344, "m/s": 3.6},
    "sound level": {"db|dba|дб": 1},
    "share": {"%|percent": 1},
}

UNITS = {
    spelling: Unit(spellings.split("|")[0], dimension, size)
    for dimension, sizes in _TABLE.items()
    for spellings, size in sizes.items()
    for spelling in spellings.split("|")
}
NO_UNIT = Unit("", "", 1)
UNIT_CODES = {  # of UN/CEFACT Recommendation 20, which BMEcat and schema.org use
    **{"MMT": "mm", "CMT": "cm", "MTR": "m", "INH": "in", "GRM": "g", "KGM": "kg", "LBR": "lb", "ONZ": "oz"},
    **{"MLT": "ml", "LTR": "l", "WTT": "W", "KWT": "kW", "VLT": "V", "AMP": "A", "HTZ": "Hz", "CEL": "°C"},
    **{"BAR": "bar", "P1": "%", "C62": ""},
}
_ZEROS = {"°f": 32}


def to_base(number: float, unit: Unit) -> float:
    return (number - _ZEROS.get(unit.symbol, 0)) * unit.size


def from_base(amount: float, unit: Unit) -> float:
    return amount / unit.size + _ZEROS.get(unit.symbol, 0)


def convert(number: float, unit: Unit, into: Unit, *, binary: bool = False) -> float | None:
    """None if they measure different things. `binary` says that a gigabyte is wanted as 1024 megabytes."""
    if unit == into:
        return number
    if unit.symbol == "nm" and into.dimension == "length":
        unit = UNITS["nanometre"]
    if unit.dimension != into.dimension:
        return None
    if unit.dimension == "data" and min(unit.size, into.size) >= 1:
        steps = round(math.log(unit.size / into.size, 1000))
        if binary if steps > 0 else number >= 256 and number % 128 == 0:
            return float(number * 1024**steps)
    return from_base(to_base(number, unit), into)
