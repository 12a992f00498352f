"""Off-screen drawing in a child process, since without EGL or OSMesa it aborts its process."""

import atexit
import threading
from functools import cache, partial

from fea._process import Process
from fea.view._scene import Scene
from geometry._errors import AnalysisError

_TIMEOUT = 300.0  # s
_REMEDY = (
    "Drawing needs OpenGL: a screen, EGL or OSMesa. "
    "On Debian or Ubuntu: sudo apt-get install libegl1 libgl1-mesa-dri"
)
_one_at_a_time = threading.Lock()


@cache
def _child() -> Process:
    """It stays, so that only the first picture waits for VTK to load."""
    child = Process()
    atexit.register(child.close)
    return child


def picture(scene: Scene, size: tuple[int, int] | None, form: str) -> bytes:
    """A scene in a format of Pillow's, such as "PNG". Only a "GIF" moves."""
    job = partial(_draw, scene if form == "GIF" else scene.still(), size, form)
    with _one_at_a_time:
        try:
            answer = _child().call(job, _TIMEOUT)
        except AnalysisError as error:
            raise AnalysisError(f"no picture could be drawn, since {error}. {_REMEDY}") from None
        except BaseException:
            # An interrupted child would hand this picture to the next caller.
            _child().close()
            _child.cache_clear()
            raise
    if isinstance(answer, str):
        raise AnalysisError(f"no picture could be drawn: {answer}")
    return answer


def _draw(scene: Scene, size: tuple[int, int] | None, form: str) -> bytes | str:
    try:
        from fea.view._camera import photograph, silence

        silence()
        return photograph(scene, size, form)
    except Exception as error:  # noqa: BLE001  The parent reports it.
        return f"{type(error).__name__}: {error}"
