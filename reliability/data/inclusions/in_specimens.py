"""The columns of a table of lives that the joint model uses."""

from nitinol.reliability.data.inclusions.inclusions import EXTENTS, MICROMETRES, Measure
from nitinol.reliability.data.inclusions.sizes import is_root_area_title
from nitinol.reliability.data.lives.reader import Measurement
from nitinol.reliability.data.tables import Header


def _is_origin_title(header: Header) -> bool:
    sized = header.has("size") or bool(header.factors(MICROMETRES))
    other = header.has("depth distance position location length diameter")
    named = header.has("origin inclusion initiator defect") and sized and not header.has("area")
    return is_root_area_title(header) or (named and not other)


def joint_columns(measure: Measure = "area") -> dict[str, Measurement]:
    """The further columns of a table of lives that the joint model uses.

    Parameters
    ----------
    measure
        Whether the size at risk is an "area", read into mm², or a "volume", read into mm³.

    Returns
    -------
    measurements
        For ``read_lives(measurements=…)``: ``origin_size`` in µm, ``size_at_risk``, and Vickers
        ``hardness``.
    """
    return {
        "origin_size": Measurement(_is_origin_title, MICROMETRES),
        "size_at_risk": Measurement(lambda header: header.has("risk"), EXTENTS[measure]),
        "hardness": Measurement(
            lambda header: header.has("hardness hv vickers"), {"hv": 1.0, "vickers": 1.0}
        ),
    }
