"""``simulate``."""

from antq.arrays import merged
from antq.deck import MOST_FREQUENCIES
from antq.errors import AntqError
from antq.fields.origin import Origin, require_origin
from antq.fields.simulation import Progress, Simulation, run
from antq.fields.wires import wire_antenna
from antq.limits.arguments import Values, as_values
from antq.loaders.load import Source, name_of, naming
from antq.loaders.nec_deck import load_deck
from antq.units import SPEED_OF_LIGHT


def simulate(
    model: Source,
    *,
    frequencies: Values | None = None,
    origin: Origin = "centre",
    terms: bool = False,
    progress: Progress | None = None,
) -> Simulation:
    """The impedance, and the exact Q of Yaghjian and Best (2005), eq. (80), from the currents.

    ``model`` is a NEC deck, as a path or an open file; ``frequencies`` overrides its FR cards.
    ``origin`` is "centre", a point (x, y, z), or "shifted" or "adjusted" for the corrections of
    section IV-E. ``terms`` adds Q_R and Q_L. ``progress(done, total)`` is called as it goes.
    """
    require_origin(origin)
    name = name_of(model)
    frequency = None if frequencies is None else merged(as_values(frequencies, "the frequencies"))
    deck = load_deck(model)
    with naming(name):
        frequency = deck.frequency_hz if frequency is None else frequency
        if not 0 < frequency.size <= MOST_FREQUENCIES:
            raise AntqError(
                f"it needs 1 to {MOST_FREQUENCIES:,} frequencies: add --frequencies A:B:N"
            )
        antenna = wire_antenna(deck, SPEED_OF_LIGHT / frequency[-1])
        if (
            not antenna.radius * frequency[0] / SPEED_OF_LIGHT > 1e-5
            or antenna.radius * frequency[-1] > 30 * SPEED_OF_LIGHT
        ):
            raise AntqError(
                f"its radius of {antenna.radius:.3g} m must be from 1e-5 to 30 wavelengths: check "
                "the units of its size and of the frequencies"
            )
        return run(antenna, frequency, name, origin=origin, terms=terms, progress=progress)
