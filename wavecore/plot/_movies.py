"""Animations, written a frame at a time."""

from __future__ import annotations

import errno
import itertools
import shutil
import subprocess
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import IO

from wavecore._support import extras, files
from wavecore._support.types import Array, PathLike

_FORMATS = (".gif", ".mp4")
_SHORTEST_FRAME = 0.02  # s; viewers slow a quicker GIF down
_LONGEST_FRAME = 0.5  # s; a slower animation seems stuck
_GIF_TRAILER = b";"
_LONGEST_LOG = 300  # bytes of ffmpeg's complaint that an error quotes


def is_movie(path: PathLike) -> bool:
    return Path(path).suffix.lower() in _FORMATS


def check_path(path: PathLike) -> None:
    """Refuse, before any work is done, an animation that could not be saved."""
    extras.load("matplotlib", "plot")
    if Path(path).suffix.lower() == ".mp4":
        _find_ffmpeg()
    files.check_writable(path)


def write(path: PathLike, frames: Iterator[Array], dt: float) -> None:
    """Save RGBA frames that are `dt` apart, to play in real time where a viewer can."""
    writer = _write_gif if Path(path).suffix.lower() == ".gif" else _write_mp4
    frame_time = min(max(dt, _SHORTEST_FRAME), _LONGEST_FRAME)
    with files.replacing(path) as scratch:
        writer(scratch, frames, frame_time)


def _write_gif(path: Path, frames: Iterator[Array], frame_time: float) -> None:
    """Write the blocks one by one, since Pillow's own writer keeps every frame in memory."""
    from PIL import GifImagePlugin, Image

    milliseconds = 10 * round(frame_time * 100)  # A GIF counts in hundredths of a second.
    palette = None
    with open(path, "wb") as file:
        for pixels in frames:
            picture = Image.fromarray(pixels).convert("RGB")
            if palette is None:
                # The first frame has the colour bar, and so every colour that later ones need.
                palette = picture.quantize(method=Image.Quantize.MAXCOVERAGE)
                header, _ = GifImagePlugin.getheader(palette, info={"loop": 0})
                file.writelines(header)
            indexed = picture.quantize(palette=palette, dither=Image.Dither.NONE)
            blocks = GifImagePlugin.getdata(indexed, duration=milliseconds)
            file.writelines(blocks)
            blocks.clear()  # The list is in a reference cycle, and would wait for the collector.
        file.write(_GIF_TRAILER)


def _write_mp4(path: Path, frames: Iterator[Array], frame_time: float) -> None:
    first = next(frames)
    height, width = first.shape[:2]
    command = [
        _find_ffmpeg(),
        *("-loglevel", "error"),
        *("-f", "rawvideo"),
        *("-pix_fmt", "rgba"),
        *("-s", f"{width}x{height}"),
        *("-framerate", f"{1 / frame_time:.6g}"),
        *("-i", "pipe:0"),
        # Players want sides of an even length, and this pixel format.
        *("-vf", "pad=ceil(iw/2)*2:ceil(ih/2)*2:color=white"),
        *("-pix_fmt", "yuv420p"),
        *("-f", "mp4"),
        f"file:{path}",
    ]
    with tempfile.TemporaryFile() as log:
        succeeded = _encode(command, itertools.chain([first], frames), log)
        if not succeeded:
            log.seek(0)
            complaint = log.read(_LONGEST_LOG).decode(errors="replace")
            raise OSError(errno.EIO, f"ffmpeg failed: {complaint}")


def _encode(command: list[str], frames: Iterable[Array], log: IO[bytes]) -> bool:
    """Pipe the frames to the encoder, and say whether it succeeded."""
    try:
        with subprocess.Popen(command, stdin=subprocess.PIPE, stderr=log) as encoder:
            assert encoder.stdin is not None
            for pixels in frames:
                encoder.stdin.write(pixels.tobytes())
    except BrokenPipeError:
        return False
    return encoder.returncode == 0


def _find_ffmpeg() -> str:
    return shutil.which("ffmpeg") or str(extras.load("imageio_ffmpeg", "video").get_ffmpeg_exe())
