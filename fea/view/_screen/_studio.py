"""Off-screen drawing in a child process, since without EGL or OSMesa it aborts its process."""

import atexit
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from typing import Any

from fea._base import Process
from fea.view._scenery import Scene
from geometry import AnalysisError

_TIMEOUT = 300.0  # s
_REMEDY = (
    "Drawing needs OpenGL: a screen, EGL or OSMesa. "
    "On Debian or Ubuntu: sudo apt-get install libegl1 libgl1-mesa-dri"
)
_one_at_a_time = threading.Lock()


def picture(scene: Scene, size: tuple[int, int] | None, form: str) -> bytes:
    """A scene in a format of Pillow's, such as "PNG". Only a "GIF" moves."""
    content: bytes = _ask(
        partial(
            _photograph, scene.hollow() if form == "GIF" else scene.hollow().still(), size, form
        )
    )
    return content


def warm_up() -> None:
    """Let the child load VTK and its graphics now, while the caller goes on with other work."""

    def rehearse() -> None:
        with suppress(AnalysisError):  # the first real picture will say why
            _ask(_window_class)

    _child()  # so that it is closed at exit, however soon that comes
    threading.Thread(target=rehearse, daemon=True).start()


@cache
def reaches_x_server() -> bool:
    """Whether VTK can draw on the DISPLAY, which may be left over from a closed connection."""
    try:
        return bool(_ask(_window_class) == "vtkXOpenGLRenderWindow")
    except AnalysisError:
        return False


@cache
def _child() -> Process:
    """It stays, so that only the first picture waits for VTK to load."""
    child = Process()
    atexit.register(child.close)
    return child


def _ask(job: Callable[[], Any]) -> Any:
    with _one_at_a_time:
        try:
            answer = _child().call(partial(_do, job), _TIMEOUT)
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


# These three run in the child, so that it alone loads VTK.
def _photograph(scene: Scene, size: tuple[int, int] | None, form: str) -> bytes:
    from fea.view._window import photograph

    return photograph(scene, size, form)


def _window_class() -> str:
    from fea.view._window import window_class

    return window_class()


def _do(job: Callable[[], Any]) -> Any:
    try:
        from fea.view._window import silence

        silence()
        return job()
    except Exception as error:  # noqa: BLE001
        return AnalysisError(f"no picture could be drawn: {type(error).__name__}: {error}")
