"""``report``: every analysis of a trace, and the page that shows them."""

from collections.abc import Sequence

from antq.errors import AntqError
from antq.impedance import Impedance, Magnitude, Trace
from antq.report.figures import require_matplotlib
from antq.requirements import Requirement
from antq.results import Result
from antq.tuning.bandwidth import bandwidth_subject
from antq.tuning.checks import check_subject
from antq.tuning.subject import Subject
from antq.tuning.sweep import sweep_subject
from antq.tuning.threshold import Threshold


def study(
    z: Trace,
    *,
    spec: Sequence[Requirement] = (),
    vswr: float | None = None,
    return_loss: float | None = None,
    half_power: bool = False,
    z0: float | None = None,
    range: Sequence[float] | None = None,
    tuning: str = "series",
    fit: str = "auto",
) -> list[Result]:
    """The results that a report shows of one trace.

    To add a section, append its result here and give its class a view in ``pages.py``.
    """
    subject, threshold = Subject(z, fit), Threshold.choose(vswr, return_loss, half_power)
    results: list[Result] = []
    if spec:
        results.append(check_subject(subject, spec, threshold, z0, tuning))
    results.append(
        bandwidth_subject(subject, threshold, at=None, z0=z0, limits=range, tuning=tuning)
    )
    if subject.has_phase:
        results.append(sweep_subject(subject, threshold, limits=range, tuning=tuning))
    return results


def report(z: Trace | Sequence[Trace], **options: object) -> str:
    """One self-contained HTML page on one trace or several. It needs the ``plot`` extra.

    The options are ``spec`` as for :func:`antq.check`, and those of :func:`antq.bandwidth`
    other than ``at``.
    """
    from antq.report.html import html_text

    require_matplotlib()
    traces = z if isinstance(z, list | tuple) else [z]
    if not traces or not all(isinstance(each, Impedance | Magnitude) for each in traces):
        raise AntqError("expected an antq.Impedance or a list of them: use antq.load(path)")
    results = [each for trace in traces for each in study(trace, **options)]  # type: ignore[arg-type]
    return "".join(html_text(results, []))
