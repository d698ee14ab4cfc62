"""What a column holds, from its heading."""

import re
from dataclasses import dataclass, replace

from antq.units import FREQUENCY_UNITS


@dataclass(frozen=True)
class Heading:
    """``quantity`` is f, s, z, y, z0, vswr, rl (return loss), or "" if it is not known.

    ``part`` is re, im, mag, db or angle, or "" if the heading does not say.
    """

    text: str
    quantity: str = ""
    part: str = ""
    unit: str = ""  # of a frequency or an angle
    scale: float = 1.0
    port: int | None = None
    label: str = ""  # what is left of the heading, which tells traces apart

    @property
    def is_data(self) -> bool:
        return self.quantity not in ("", "f", "z0")


def _table(**groups: str) -> dict[str, str]:
    return {word: key for key, words in groups.items() for word in words.split()}


_FREQUENCY = {"f", "fq", "frq", "freq", "freqs", "frequency", "frequencies", "stimulus"}
_FREQUENCY |= {"frequenz", "fréquence", "frequence", "frecuencia", "frequenza", "частота"}
_QUANTITIES = _table(
    s="s st gamma γ rho reflection refl",
    z="z zt zin zs za zant zl zload impedance impedanz",
    y="y yt yin admittance",
    z0="z0 zo zref refimp reference",
    vswr="vswr swr",
    rl="rl returnloss",
)
_PARTS = _table(
    re="re real",
    im="im imag imaginary",
    mag="mag magnitude abs lin linear linmag mod modulus amplitude",
    db="db db20 logmag log",
    angle="ang angle pha phase phs arg cang theta deg degree degrees rad radian radians",
)
_NAMED_PARTS = _table(
    z_re="r rs rin ra rant resistance",
    z_im="x xs xin xa xant jx reactance",
    y_re="g conductance",
    y_im="b susceptance",
)
_OHMS = {"ohm": 1.0, "ohms": 1.0, "ω": 1.0, "kohm": 1e3, "kohms": 1e3, "kω": 1e3}
_SIEMENS = {"siemens": 1.0, "mho": 1.0, "mhos": 1.0, "ms": 1e-3, "msie": 1e-3, "sie": 1.0}
_FILLER = {"part", "in", "of", "input", "series", "coefficient", "parameter", "parameters", "u"}
_FILLER |= {"data", "value", "unwrapped", "complex"}
# A column with one of these words is something else, or needs more than its name to be read.
_FOREIGN = {"parallel", "normalized", "normalised", "norm", "delay", "gain", "efficiency", "alt"}
_FOREIGN |= {"radiation", "rad_", "loss", "sigma", "error", "std", "min", "max", "mm", "cm", "db10"}
_FOREIGN |= {"mohm", "mω", "µs", "μs", "us", "percent", "%", "time"}

_KNOWN = [*_QUANTITIES, *_PARTS, *_NAMED_PARTS, *_FREQUENCY, *FREQUENCY_UNITS, "ohm", "ohms"]
_WORD = re.compile("|".join(map(re.escape, sorted(_KNOWN, key=len, reverse=True))))
_PAIR = re.compile(r"(?<![a-z])([szy])t?\s*\(\s*([^(),]+?)\s*,\s*([^(),]+?)\s*\)")
_INDICES = re.compile(r"([szy])(?:dd)?[_\[]?(?:(\d+),(\d+)|(\d)_?(\d))\]?(?!\d)")
_RECEIVER = re.compile(r"[abr]\d?,\d", re.IGNORECASE)  # a PNA's "R1,1" is no resistance
_TRACE = re.compile(r"(trc|tr|trace|mem)\s*(\d+)")
_VARIATION = re.compile(r"(?<=[\])])\s+-\s+(.*)|\s+-\s+(.*=.*)|\s*\(([^()]*=[^()]*)\)")


def parse_heading(text: str) -> Heading:
    """Read a heading such as ``Freq [MHz]``, ``re(Z(1,1)) []`` or ``S1,1 [Pha / deg]``.

    >>> heading = parse_heading("dbTrc1_S22")
    >>> heading.quantity, heading.part, heading.port
    ('s', 'db', 2)
    """
    name = text.strip().lstrip("#!%/ ").strip('" ')
    name = name.strip("'") if name.startswith("'") else name
    unknown = Heading(name)
    if len(name) > 2000 or _RECEIVER.match(name):
        return unknown
    labels = []
    if variation := _VARIATION.search(name):
        labels.append(next(group for group in variation.groups() if group))
        name = name[: variation.start()] + name[variation.end() :]
    name = name.lower().replace("∠", " angle ").replace("°", " deg ")
    name = re.sub(r"\|([^|]*)\|", r" mag \1 ", name)
    name = re.sub(r"return[\s_-]*loss", " returnloss ", name)
    name = re.sub(r"(ref(erence)?|port)[\s_.]*imp(edance)?", " refimp ", name)
    if trace := _TRACE.search(name):
        labels.append(trace[0])
        name = name.replace(trace[0], " ")

    port = None
    if pair := _PAIR.search(name) or _INDICES.search(name):
        first, second = (group for group in pair.groups()[1:] if group)
        if first != second:
            return replace(unknown, part="transfer")
        if first.isdecimal():
            port = int(first[:6])
        else:
            labels.append(first)
        name = f"{name[: pair.start()]} {pair[1]} {name[pair.end() :]}"

    words = [piece for word in re.findall(r"[^\W_]+|%", name) for piece in _split_word(word)]
    heading = _read_words(words, replace(unknown, port=port))
    if heading is None:
        return unknown
    return replace(heading, label=" ".join(filter(None, [heading.label, *labels])))


def _split_word(word: str) -> list[str]:
    """``zreal`` is z and real, and ``swr50`` is swr and 50; ``resfreq`` stays whole."""
    if word in _KNOWN or word in _SIEMENS or word in _FOREIGN or word in _FILLER:
        return [word]
    stem = word.rstrip("0123456789")
    pieces = _WORD.findall(stem)
    if stem != word and stem in _KNOWN and stem not in _FREQUENCY:
        return [stem, word[len(stem) :]]
    if stem == word and len(pieces) == 2 and "".join(pieces) == word:
        a, b = pieces
        quantity_and_part = {a, b} & _QUANTITIES.keys() and {a, b} & _PARTS.keys()
        if quantity_and_part or (a in _FREQUENCY and b in FREQUENCY_UNITS) or b in _OHMS:
            return pieces
    return [word]


def _read_words(words: list[str], heading: Heading) -> Heading | None:
    units = [word for word in words if word in FREQUENCY_UNITS]
    rest = [word for word in words if word not in units and word not in _FILLER]
    if set(rest) <= _FREQUENCY and (rest or units):
        return replace(heading, quantity="f", unit=units[0] if units else "")
    if units or _FOREIGN & set(rest) or _FREQUENCY & set(rest):
        return None

    quantities = [_QUANTITIES[word] for word in rest if word in _QUANTITIES]
    parts = [_PARTS[word] for word in rest if word in _PARTS]
    for word in rest:
        if word in _NAMED_PARTS:
            quantity, part = _NAMED_PARTS[word].split("_")
            quantities.append(quantity)
            parts.append(part)
    if "y" in quantities and "s" in rest:  # siemens
        quantities.remove("s")
    if not quantities and _OHMS.keys() & rest:
        quantities = ["z"]
    # "S11 VSWR" is a VSWR, and "log mag" and "magnitude in dB" are decibels.
    quantities = [q for q in quantities if q in ("vswr", "rl", "z0")] or quantities
    parts = ["db"] if set(parts) == {"db", "mag"} else parts
    if len(set(quantities)) > 1 or len(set(parts)) > 1 or not quantities + parts:
        return None
    quantity = quantities[0] if quantities else ""
    if not quantity and "theta" in rest:  # vna/J and RigExpert give the angle of Z this name
        quantity = "z"
    scales = _SIEMENS if quantity == "y" else _OHMS
    left = [word for word in rest if word not in _KNOWN and word not in scales]
    if not quantity and left:
        return None
    angle = next((word[:3] for word in rest if word in _PARTS and word[:3] in ("deg", "rad")), "")
    return replace(
        heading,
        quantity=quantity,
        part=parts[0] if parts else "",
        unit=angle,
        scale=next((scales[word] for word in rest if word in scales), 1.0),
        label=" ".join(left),
    )
