"""Off-screen drawing in a child process, since without EGL or OSMesa it aborts its process."""

import atexit
import threading
from functools import cache, partial
from typing import Any

from fea._process import Process
from fea.view._scene import Scene
from geometry._errors import AnalysisError

_TIMEOUT = 300.0  # s
_REMEDY = (
    "Drawing needs OpenGL: a screen, EGL or OSMesa. "
    "On Debian or Ubuntu: sudo apt-get install libegl1 libgl1-mesa-dri"
)
_one_at_a_time = threading.Lock()


def picture(scene: Scene, size: tuple[int, int] | None, form: str) -> bytes:
    """A scene in a format of Pillow's, such as "PNG". Only a "GIF" moves."""
    content: bytes = _ask("photograph", scene if form == "GIF" else scene.still(), size, form)
    return content


@cache
def reaches_x_server() -> bool:
    """Whether VTK can draw on the DISPLAY, which may be left over from a closed connection."""
    try:
        return bool(_ask("window_class") == "vtkXOpenGLRenderWindow")
    except AnalysisError:
        return False


@cache
def _child() -> Process:
    """It stays, so that only the first picture waits for VTK to load."""
    child = Process()
    atexit.register(child.close)
    return child


def _ask(job: str, *arguments: Any) -> Any:
    with _one_at_a_time:
        try:
            answer = _child().call(partial(_do, job, *arguments), _TIMEOUT)
        except AnalysisError as error:
            raise AnalysisError(f"no picture could be drawn, since {error}. {_REMEDY}") from None
        except BaseException:
            # An interrupted child would hand this answer to the next caller.
            _child().close()
            _child.cache_clear()
            raise
    if isinstance(answer, AnalysisError):
        raise answer
    return answer


def _do(job: str, *arguments: Any) -> Any:
    """The job goes by its name in `_camera`, so that only the child loads VTK."""
    try:
        from fea.view import _camera

        _camera.silence()
        return getattr(_camera, job)(*arguments)
    except Exception as error:  # noqa: BLE001
        return AnalysisError(f"no picture could be drawn: {type(error).__name__}: {error}")
