import json
import os
import tracemalloc

import numpy as np
import pytest

import wavecore as wc

pytestmark = pytest.mark.heavy
SEA = "surface --hs 4 --tp 10 --spreading cos2s:10 --seed 1 --components 200 --size 300,200 --dx 4"


def test_netcdf_holds_the_field_and_its_recipe(cli):
    xarray = pytest.importorskip("xarray")
    more = "--start 1min --duration 2 --dt 0.5 --depth 40 --order 2 --current 0.5 -o a.nc"
    assert cli.json(f"{SEA} {more} --plot a.png")["frames"] == 4
    with xarray.open_dataset("a.nc", decode_times=False) as data:
        recipe = json.loads(data.attrs["wavecore"])["metadata"]
        field = wc.WaveField.from_spectrum(
            wc.Spectrum.from_dict(recipe["spectrum"]), **recipe["settings"]
        )
        assert data.elevation.dims == ("time", "y", "x") and data.elevation.shape == (4, 50, 75)
        assert field.depth == 40 and field.current == (0.5, 0)
        got = float(data.elevation.sel(time=61.5, x=40, y=12))
    assert got == pytest.approx(field.elevation(61.5, 40, 12, order=2), abs=1e-9)
    assert os.path.getsize("a.png") > 10_000


def test_a_gif_moves_in_real_time(cli):
    from PIL import Image

    cli.json(f"{SEA} --duration 1.5 --dt 0.5 -o a.gif")
    with Image.open("a.gif") as movie:
        first = np.array(movie.convert("RGB"))
        assert (movie.n_frames, movie.info["duration"], movie.info["loop"]) == (3, 500, 0)
        movie.seek(2)
        assert (first != np.array(movie.convert("RGB"))).mean() > 0.2


def test_an_mp4_has_every_frame(cli):
    video = pytest.importorskip("imageio_ffmpeg")
    cli.json(f"{SEA} --duration 1 -o a.mp4")
    assert video.count_frames_and_secs("a.mp4")[0] == 5


@pytest.mark.parametrize("name", ["a.nc", "a.gif"])
def test_memory_does_not_grow_with_the_frames(cli, name):
    peaks = []
    for duration in (1, 1, 8):
        tracemalloc.start()
        cli.json(f"{SEA} --size 1000 --duration {duration} -o {name}")
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < peaks[1] + 2e6


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ("", "--output must end in"),
        ("-o a.png --duration 5", "is for an animation"),
        ("-o a.gif --dtype float32", "is for a .nc"),
        ("-o a.nc --duration 1y", "frames"),
        ("-o a.png --dx 0.001", "the limit is"),
        ("-o a.gif --cutoff 1", "order"),
        ("-o a.mp4 --cutoff 1", "order"),
    ],
)
def test_refusals_leave_nothing(cli, more, message):
    assert message in cli.error(f"{SEA} {more}")
    assert not os.listdir()


def test_the_map_is_the_right_way_up():
    field, x, y = wc.WaveField(frequency=0.1, amplitude=1, direction=70), [0, 10, 20], [50, 55]
    image = wc.plot.surface(field, 2, x, y).axes[0].images[0]
    assert image.origin == "lower" and list(image.get_extent()) == [-5, 25, 47.5, 57.5]
    assert image.get_array()[1, 2] == pytest.approx(field.elevation(2, 20, 55))
    with pytest.raises(ValueError, match="even steps"):
        wc.plot.surface(field, 0, [0, 1, 5], y)
    with pytest.raises(ValueError, match="one time for a picture"):
        wc.plot.surface(field, [0, 1])
