"""Open a saved comparison in a real window, work its mouse and keys, and print what it shows."""

import json
import sys

import numpy as np

import fea

plotter = fea.load(sys.argv[1]).plot(show=False, size=(900, 560))
plotter.show(auto_close=False, interactive=False, interactive_update=True)
interactor = plotter.iren.interactor
first, second, legend, desk = plotter.renderers


def texts(renderer):
    return [prop for prop in renderer.GetViewProps() if prop.IsA("vtkTextActor")]


def state():
    plotter.render()
    needle = next(iter(first.GetActors())).GetMapper()
    return {
        "window": plotter.render_window.GetClassName(),
        "largest": float(np.abs(needle.dataset.active_scalars).max()),
        "range": needle.GetLookupTable().GetRange(),
        "colours": plotter.screenshot(return_img=True)[50:280, :450].std(axis=2).mean(),
        "words": [text.GetInput() for each in plotter.renderers for text in texts(each)],
        "cursor": [float(next(iter(desk.get_charts()[0].plots("scatter"))).x[0])],
        "cameras": [first.camera.position, second.camera.position],
    }


def drag(start, end):
    for place, event in (
        (start, "MouseMoveEvent"),
        (start, "LeftButtonPressEvent"),
        (end, "MouseMoveEvent"),
        (end, "LeftButtonReleaseEvent"),
    ):
        interactor.SetEventPosition(*map(round, place))
        interactor.InvokeEvent(event)


def choose(words):
    (item,) = (text for text in texts(desk) if text.GetInput() == f"○ {words}")
    place = np.add(item.GetPositionCoordinate().GetComputedDisplayValue(desk), 6)
    drag(place, place)


seen = {"opened": state()}

slider = plotter.widgets.slider_widgets[0].GetRepresentation()
left, right = (
    np.array(end.GetComputedDisplayValue(desk))
    for end in (slider.GetPoint1Coordinate(), slider.GetPoint2Coordinate())
)
drag(left + (right - left) * slider.GetValue() / slider.GetMaximumValue(), left - (20, 0))
seen["rewound"] = state()

interactor.SetKeySym("Right")
interactor.InvokeEvent("KeyPressEvent")
choose("displacement")
first.SetWorldPoint(*map(float, sys.argv[2:5]), 1)
first.WorldToDisplay()
drag(first.GetDisplayPoint()[:2], first.GetDisplayPoint()[:2])
seen["probed"] = state()

drag((200, 400), (230, 410))
seen["turned"] = state()
print(json.dumps(seen))
