"""The scene of a needle on its way through a feed."""

from typing import Unpack

import numpy as np

from fea.knitting import FeedResult
from fea.view._scenes._needles import arrangement_of, sliding_needle, transient_states, trick
from fea.view._scenes._scene import Focus, Look, Panel, Scene, compose
from fea.view._scenes._shapes import near

_HEEL_REACH = 4.0  # mm beyond the ends of its travel


def feed_scene(feed: FeedResult, **look: Unpack[Look]) -> Scene:
    """It opens at the stored instant that has the greatest stress."""
    arrangement = arrangement_of(feed)
    field = feed.fields["needle"]
    points = arrangement.parts["needle"].mesh.points
    skins, _ = sliding_needle(arrangement, transient_states(feed.fields)["needle"], field.time)
    side, stroke = float(np.sign(arrangement.normal[2])), np.array([feed.lift.max(), 0, 0])
    heel = near(points, arrangement.contact[0], _HEEL_REACH)
    distance = np.interp(field.time, feed.time, feed.distance)
    lift = np.interp(field.time, feed.time, feed.lift)
    panel = Panel(
        skins=[*skins, *trick(arrangement, side)],
        foci={
            "heel": Focus(np.vstack([heel, heel + stroke]), (-0.3, 0.35, side)),
            "behind": Focus(np.vstack([heel, heel + stroke]), (0.3, 0.35, -side), ("trick",)),
            "whole": Focus(np.vstack([points, points + stroke]), (0, 0.25, side)),
        },
        title=feed.case.needle.kind,
        captions=[
            f"{along:.1f} mm into the feed, lift {up:z.2f} mm"
            for along, up in zip(distance, lift, strict=True)
        ],
        stops=distance.tolist(),
        first=int(field.von_mises.max(axis=1).argmax()),
        history=(feed.distance, feed.force),
    )
    return compose([panel], look, ("distance, mm", "horizontal force, N"))
