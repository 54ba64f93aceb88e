"""The part, coloured by each point's share of the risk."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.device.picture import DECADES, Picture
from nitinol.reliability.plots import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# From harmless to worst. It darkens throughout, so greyscale keeps its order.
RISK_COLOURS = ("#c3cbd4", "#e3b95c", "#dd7326", "#b22a2e", "#520c2b")
_FLAT, _TURN, _TILT = 0.02, np.radians(-55), np.radians(28)


def part(picture: Picture, axes: "Axes") -> None:
    """A flat part is seen from the front, and any other from above one corner."""
    from matplotlib.colors import LinearSegmentedColormap

    view, top = _view(picture.places), float(picture.log_shares.max())
    x, y = (picture.places @ view).T
    dots = axes.scatter(
        x,
        y,
        s=float(np.clip(20_000 / len(x), 3, 40)),
        c=picture.log_shares,
        cmap=LinearSegmentedColormap.from_list("risk", RISK_COLOURS),
        vmin=top - DECADES,
        vmax=top,
        linewidths=0,
        rasterized=True,
    )
    centre = np.array([x.min() + x.max(), y.min() + y.max()]) / 2
    for number, spot in enumerate(picture.hot_spots, 1):
        place = np.array(spot.place) @ view
        outward = (place - centre) / (np.linalg.norm(place - centre) or 1.0)
        look: dict[str, Any] = {
            "bbox": {"boxstyle": "circle,pad=0.25", "fc": "white", "ec": style.INK, "lw": 0.7},
            "arrowprops": {"arrowstyle": "-", "color": style.INK, "lw": 0.7},
        }
        offset = tuple(22 * outward + [0, 4])
        axes.annotate(
            str(number),
            tuple(place),
            offset,
            textcoords="offset points",
            ha="center",
            va="center",
            **look,
        )
    axes.set_aspect("equal", "datalim")
    axes.margins(0.12)
    axes.set_axis_off()
    ticks = np.arange(np.ceil(top - DECADES), top)
    bar = axes.figure.colorbar(dots, ax=axes, shrink=0.75, label="A point's share of the risk")
    bar.set_ticks(ticks.tolist(), labels=[f"1e{tick:.0f}" for tick in ticks])


def _view(places: NDArray[np.float64]) -> NDArray[np.float64]:
    """The directions (3, 2) of the page's width and height."""
    _, spreads, axes = np.linalg.svd(np.cov(places.T) if len(places) > 1 else np.eye(3))
    if spreads[2] <= _FLAT**2 * spreads[0]:
        return np.asarray(
            (axes[:2] * np.sign(axes[[0, 1], np.abs(axes[:2]).argmax(axis=1)])[:, None]).T
        )
    across = np.array([-np.sin(_TURN), np.cos(_TURN), 0.0])
    up = np.array([-np.sin(_TILT) * np.cos(_TURN), -np.sin(_TILT) * np.sin(_TURN), np.cos(_TILT)])
    return np.column_stack([across, up])
