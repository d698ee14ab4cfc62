"""What a column holds, from its heading."""

import re
from dataclasses import dataclass, replace

from antq.loaders.vocabulary import (
    FILLER,
    FOREIGN,
    FREQUENCY,
    KNOWN,
    NAMED_PARTS,
    NOT_SWEPT,
    OHMS,
    PARTS,
    QUANTITIES,
    SIEMENS,
    SPELLINGS,
)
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
    reference: float | None = None  # as in "VSWR (75 ohm)"

    @property
    def is_data(self) -> bool:
        return self.quantity not in ("", "f", "z0")


_WORD = "|".join(map(re.escape, sorted(KNOWN, key=len, reverse=True)))
_TWO_WORDS = re.compile(f"({_WORD})({_WORD})")
_PAIR = re.compile(r"(?<![a-z])([szy])t?\s*\(\s*([^(),]+?)\s*,\s*([^(),]+?)\s*\)")
_INDICES = re.compile(r"([szy])(?:dd)?[_\[]?(?:(\d+),(\d+)|(\d)_?(\d))\]?(?!\d)")
_RECEIVER = re.compile(r"[abr]\d?,\d", re.IGNORECASE)  # a PNA's "R1,1" is no resistance
_TRACE = re.compile(r"(trc|tr|trace|mem)\s*(\d+)")
_VARIATION = re.compile(
    r"(?<=[\])])\s+-\s+(?!(?i:real|imag|imaginary|magnitude|phase)\b(?!\s*=))(\S.*)"
    r"|\s-\s+(.*=.*)|\(([^()=]*=[^()]*)\)"
)
_ONE_PORT = re.compile(r"(?<=\()(zo)\(([^()]+)\)|\b(vswrt?)\((\d+|\w+_t\d+)\)")
# It ends as a unit does, or it is a prefix before an omega that a code page has garbled.
_UNIT = re.compile(r"(ohms?|ω|mhos?|sie|siemens)$|^[km][^a-z\d]{1,2}$")
_TWO_PORTS = re.compile(r"\b([1-9])(?!\1)[1-9]\b")  # as in "S-parameter, 21 component"
_ON_REFERENCE = re.compile(r"(?<![\w.])(\d+(?:\.\d+)?) ?(?:ohms?|ω)")
# A formula of a quantity is not that quantity, and HFSS's Gamma(port) is a propagation constant.
_FORMULA = re.compile(r"[\^²*×]|/\s*\d|(^|\()1\s*[-/]|\de[-+]?\d|\(gamma\(")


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
    name = " ".join(name.lower().split())
    for pattern, plain in SPELLINGS:
        name = pattern.sub(plain, name)
    if _FORMULA.search(name):
        return unknown
    if trace := _TRACE.search(name):
        labels.append(trace[0])
        name = name.replace(trace[0], " ")

    index = ""
    if pair := _PAIR.search(name) or _INDICES.search(name):
        index, second = (group for group in pair.groups()[1:] if group)
        if index != second:
            return replace(unknown, part="transfer")
        name = f"{name[: pair.start()]} {pair[1]} {name[pair.end() :]}"
    elif single := _ONE_PORT.search(name):
        quantity, index = filter(None, single.groups())
        name = name.replace(single[0], f" {quantity} ")
    port = int(index[:6]) if index.isdecimal() else None
    labels += [index] * (port is None)
    if reference := _ON_REFERENCE.search(name):
        name = name.replace(reference[0], " ")

    words = _words(name)
    heading = _read_frequency(words, unknown) or _read_words(words, replace(unknown, port=port))
    if heading is None:
        return unknown
    if heading.quantity == "s" and not index and _TWO_PORTS.search(name):
        return replace(unknown, part="transfer")
    if name.startswith("-") and heading.quantity:  # "-Im(Z)", as impedance analysers plot it
        heading = replace(heading, scale=-heading.scale)
    if reference and heading.quantity in ("s", "vswr", "rl"):
        heading = replace(heading, reference=float(reference[1]))
    elif reference:
        labels.append(reference[0])
    return replace(heading, label=" ".join(filter(None, [heading.label, *labels])))


def _words(name: str) -> list[str]:
    written = re.findall(r"[^\W_]+|%", name)
    # Alone, "Sim" and "ReS" are parts of S. Beside a name they are ordinary words.
    whole = ("sim", "res", "rest") if len(written) > 1 else ()
    return [piece for word in written for piece in ([word] if word in whole else _split_word(word))]


def _split_word(word: str) -> list[str]:
    """``zreal`` is z and real, and ``swr50`` is swr and 50; ``resfreq`` stays whole."""
    if word in KNOWN or word in SIEMENS or word in FOREIGN or word in FILLER:
        return [word]
    stem = word.rstrip("0123456789")
    if stem != word and stem in KNOWN and word != "f0":
        return [stem, word[len(stem) :]]
    if joined := _TWO_WORDS.fullmatch(word):
        a, b = joined.groups()
        parts = (a in PARTS) + (b in PARTS)
        quantities = (a in QUANTITIES) + (b in QUANTITIES)
        with_unit = (a in FREQUENCY and b in FREQUENCY_UNITS) or b in OHMS
        if (parts and parts + quantities == 2) or with_unit:
            return [a, b]
    return [word]


def _read_frequency(words: list[str], heading: Heading) -> Heading | None:
    units = [word for word in words if word in FREQUENCY_UNITS]
    rest = [word for word in words if word not in units and word not in FILLER]
    label = [word for word in rest if word not in FREQUENCY]
    if label:  # "Freq meas (MHz)", beside the columns of that trace
        other = any(w in NOT_SWEPT or w in FOREIGN or (w[1:] and w in KNOWN) for w in label)
        if other or label == rest or not (units or (rest[0] != "f" and label[0].isdecimal())):
            return None
    elif not rest and not units:
        return None
    return replace(heading, quantity="f", unit=units[0] if units else "", label=" ".join(label))


def _naming_letters(words: list[str]) -> list[str]:
    """The letters that name a trace and no quantity, as in ``R b`` or ``S11 X pol (dB)``."""
    if words[:1] == ["r"] or words[:1] == ["x"] or {"s", "db"} <= set(words):
        letters = "rxgb" + "yz" * ("db" in words)
    else:
        letters = "" if {"conductance", "susceptance", "admittance", "y"} & set(words) else "gb"
    return [word for word in words[1:] if word in set(letters)]


def _read_words(words: list[str], heading: Heading) -> Heading | None:
    rest = [word for word in words if word not in FILLER]
    if any(w in FOREIGN or w in FREQUENCY or w in FREQUENCY_UNITS for w in rest):
        return None
    # A unit that is not understood must not pass for a label: its prefix would be lost.
    if any(_UNIT.search(w) and w not in OHMS and w not in SIEMENS for w in rest):
        return None
    letters = _naming_letters(rest)
    rest = rest[:1] + [word for word in rest[1:] if word not in letters]

    quantities = [QUANTITIES[word] for word in rest if word in QUANTITIES]
    parts = [PARTS[word] for word in rest if word in PARTS]
    for word in rest:
        if word in NAMED_PARTS:
            quantity, part = NAMED_PARTS[word].split("_")
            quantities.append(quantity)
            parts.append(part)
    if "y" in quantities and "s" in rest:  # siemens
        quantities.remove("s")
    in_ohms = bool(OHMS.keys() & rest)
    if in_ohms and "rl" in quantities:  # a load or a loss resistance, not a return loss
        return None
    # An analyser in Smith chart format names the impedance after its trace: "S11 Real (Ohm)".
    if set(quantities) - {"s"} <= {"z"} and (in_ohms or ("z" in quantities and "s" in rest)):
        quantities = ["z"]
    # "S11 VSWR" is a VSWR, and "log mag" and "magnitude in dB" are decibels.
    quantities = [q for q in quantities if q in ("vswr", "rl", "z0")] or quantities
    parts = ["db"] if set(parts) == {"db", "mag"} else parts
    if len(set(quantities)) > 1 or len(set(parts)) > 1 or not quantities + parts:
        return None
    quantity = quantities[0] if quantities else ""
    if not quantity and "theta" in rest:  # vna/J and RigExpert give the angle of Z this name
        quantity = "z"
    scales = SIEMENS if quantity == "y" else OHMS
    left = [word for word in rest if word not in KNOWN and word not in scales] + letters
    if not quantity and left:
        return None
    angle = next((word[:3] for word in rest if word in PARTS and word[:3] in ("deg", "rad")), "")
    return replace(
        heading,
        quantity=quantity,
        part=parts[0] if parts else "",
        unit=angle,
        scale=next((scales[word] for word in rest if word in scales), 1.0),
        label=" ".join(left),
    )
