"""Animations, written a frame at a time."""

from __future__ import annotations

import errno
import itertools
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

from wavecore._support import extras, files
from wavecore._support.types import Array, PathLike

FORMATS = (".gif", ".mp4")
_FRAME_TIMES = (0.02, 0.5)  # s; viewers slow a quicker GIF down, and a slower one seems stuck


def _ffmpeg() -> str:
    return shutil.which("ffmpeg") or extras.load("imageio_ffmpeg", "video").get_ffmpeg_exe()


def check_path(path: PathLike) -> None:
    """Refuse, before any work is done, an animation that could not be saved."""
    extras.load("matplotlib", "plot")
    if Path(path).suffix.lower() == ".mp4":
        _ffmpeg()
    files.check_writable(path)


def _write_gif(path: Path, frames: Iterator[Array], seconds: float) -> None:
    """Pillow's own writer keeps every frame. The first has the colour bar, so all colours."""
    from PIL import GifImagePlugin, Image

    palette = None
    with open(path, "wb") as file:
        for pixels in frames:
            picture = Image.fromarray(pixels).convert("RGB")
            if palette is None:
                palette = picture.quantize(method=Image.Quantize.MAXCOVERAGE)
                file.writelines(GifImagePlugin.getheader(palette, info={"loop": 0})[0])
            indexed = picture.quantize(palette=palette, dither=Image.Dither.NONE)
            parts = GifImagePlugin.getdata(indexed, duration=round(seconds * 100) * 10)
            file.writelines(parts)
            parts.clear()  # The list is in a reference cycle, and would wait for the collector.
        file.write(b";")


def _write_mp4(path: Path, frames: Iterator[Array], seconds: float) -> None:
    first = next(frames)
    source = ["-f", "rawvideo", "-pix_fmt", "rgba", "-s", f"{first.shape[1]}x{first.shape[0]}"]
    source += ["-framerate", f"{1 / seconds:.6g}", "-i", "pipe:0"]
    # Players want even sides and this pixel format.
    target = ["-vf", "pad=ceil(iw/2)*2:ceil(ih/2)*2:color=white", "-pix_fmt", "yuv420p"]
    command = [_ffmpeg(), "-loglevel", "error", *source, *target, "-f", "mp4", f"file:{path}"]
    with tempfile.TemporaryFile() as log:
        try:
            with subprocess.Popen(command, stdin=subprocess.PIPE, stderr=log) as encoder:
                assert encoder.stdin is not None
                for pixels in itertools.chain([first], frames):
                    encoder.stdin.write(pixels.tobytes())
            failed = encoder.returncode != 0
        except BrokenPipeError:
            failed = True
        if failed:
            log.seek(0)
            raise OSError(errno.EIO, f"ffmpeg failed: {log.read(300).decode(errors='replace')}")


def write(path: PathLike, frames: Iterator[Array], dt: float) -> None:
    """Save RGBA frames that are `dt` apart, to play in real time where a viewer can."""
    writer = _write_gif if Path(path).suffix.lower() == ".gif" else _write_mp4
    with files.replacing(path) as scratch:
        writer(scratch, frames, min(max(dt, _FRAME_TIMES[0]), _FRAME_TIMES[1]))
