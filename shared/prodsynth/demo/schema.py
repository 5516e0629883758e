"""The sample's categories, and what merchants call their attributes."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Attribute:
    name: str
    aliases: tuple[str, ...]
    values: tuple[str, ...] = ()
    unit: str = ""


@dataclass(frozen=True)
class Category:
    name: str
    feed_category: str  # a merchant's own name for it
    nouns: tuple[str, ...]
    brands: tuple[str, ...]
    attributes: tuple[Attribute, ...]  # titles mention the first
    coded: bool = True  # otherwise it has no part numbers or GTINs, and goes by its brand and first two attributes


def _steps(start: int, stop: int, step: int) -> tuple[str, ...]:
    return tuple(str(number) for number in range(start, stop + 1, step))


BRAND = Attribute("Brand", ("Manufacturer", "Make", "Made by"))
PART_NUMBER = Attribute("Part Number", ("MPN", "Mfr. Part #", "Manufacturer code"))
GTIN = Attribute("GTIN", ("EAN", "Barcode", "EAN-13"))
IDENTITY = (BRAND, PART_NUMBER, GTIN)

FLAVOURS = (
    *("Bergamot", "Camomile", "Cinnamon", "Elderflower", "Ginger", "Hibiscus", "Jasmine", "Lemongrass", "Liquorice"),
    *("Peppermint", "Rhubarb", "Vanilla"),
)

CATEGORIES = (
    Category(
        "Kettles",
        "Home > Kitchen",
        ("Electric Kettle", "Cordless Kettle", "Rapid Boil Kettle"),
        ("Brewvane", "Kelvarra", "Ostrevik", "Tindelby"),
        (
            Attribute("Capacity", ("Volume", "Holds", "Tank size"), ("0.8", "1.2", "1.5", "1.7", "2.1"), "l"),
            Attribute("Power", ("Wattage", "Element", "Rated input"), _steps(1800, 3000, 200), "W"),
            Attribute("Material", ("Body", "Made of", "Housing"), ("Stainless Steel", "Glass", "Plastic", "Ceramic")),
            Attribute("Finish", ("Shade", "Look", "Exterior"), ("Cream", "Slate Grey", "Copper", "Mint", "Red")),
            Attribute("Cord Length", ("Cable", "Lead", "Flex"), _steps(60, 95, 5), "cm"),
            Attribute("Keep Warm", ("Holds temperature", "Warming mode", "Stays hot"), ("Yes", "No")),
        ),
    ),
    Category(
        "Tents",
        "Outdoors > Camping",
        ("Camping Tent", "Trekking Tent", "Backpacking Tent"),
        ("Fellmarrow", "Norrakai", "Quillpeak", "Varnholt"),
        (
            Attribute("Sleeps", ("Berths", "Occupancy", "Room for"), ("2", "3", "4", "6"), "persons"),
            Attribute("Packed Weight", ("Carry weight", "Mass", "Weighs"), ("1.4", "1.9", "2.6", "3.3", "5.8"), "kg"),
            Attribute("Water Column", ("Hydrostatic head", "Waterproofing", "HH"), _steps(1500, 5000, 500), "mm"),
            Attribute("Shape", ("Design", "Structure", "Style"), ("Dome", "Tunnel", "Geodesic", "Tipi")),
            Attribute("Pole Material", ("Poles", "Frame", "Rods"), ("Aluminium", "Fibreglass", "Carbon Fibre")),
            Attribute("Fabric", ("Flysheet", "Outer", "Shell"), ("Ripstop Nylon", "Polyester", "Cotton Canvas")),
        ),
    ),
    Category(
        "Drills",
        "DIY > Power tools",
        ("Drill Driver", "Combi Drill", "Hammer Drill"),
        ("Torqvist", "Drehmund", "Halbrix", "Zundaro"),
        (
            Attribute("Voltage", ("Battery platform", "Volts", "System"), ("12", "14.4", "18", "20", "36"), "V"),
            Attribute("Torque", ("Max. torque", "Turning force", "Hard joint"), _steps(40, 110, 10), "Nm"),
            Attribute("Top Speed", ("No-load speed", "Revolutions", "Spindle"), _steps(1300, 2100, 100), "rpm"),
            Attribute("Chuck Size", ("Bit holder", "Clamping range", "Jaws"), ("10", "13", "16"), "mm"),
            Attribute("Motor", ("Drive", "Motor type", "Technology"), ("Brushless", "Brushed")),
            Attribute("Battery Capacity", ("Pack", "Amp hours", "Cell rating"), ("1.5", "2.5", "4", "5"), "Ah"),
        ),
    ),
    Category(
        "Teas",
        "Food > Hot drinks",
        ("Tea", "Loose Leaf Tea", "Tea Blend"),
        ("Assamore", "Leafwick", "Oolenby", "Steepwell"),
        (
            Attribute("Flavour", ("Taste", "Blend", "Variety"), FLAVOURS),
            Attribute("Net Weight", ("Contents", "Pack size", "Fill"), ("50", "100", "250"), "g"),
            Attribute("Origin", ("Grown in", "Country", "Source"), ("India", "China", "Kenya", "Sri Lanka", "Japan")),
            Attribute("Brewing Time", ("Steep for", "Infusion", "Brew"), ("2", "3", "4", "5"), "min"),
            Attribute("Packaging", ("Packed in", "Container", "Comes in"), ("Tin", "Pouch", "Carton")),
            Attribute("Organic", ("Certified organic", "Bio", "Eco label"), ("Yes", "No")),
        ),
        coded=False,
    ),
)

# What shops say about the sale. None of it belongs in a product.
SALES_TALK = (
    Attribute("Delivery", ("Shipping", "Dispatch"), ("Next day", "Within a week", "Collect in store")),
    Attribute("Availability", ("Stock", "Status"), ("In stock", "Few left", "On order")),
    Attribute("Customer rating", ("Reviews", "Stars"), ("Excellent", "Very good", "Not rated")),
)
