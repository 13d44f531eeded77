"""Files as people save them read like clean ones, or are refused with the cause."""

import contextlib
import gzip
import re
import zipfile

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

import wavecore as wc
from tests.io import samples
from tests.io.samples import BUOY, RECORD
from wavecore.io import read_buoy, read_record, read_spectra
from wavecore.io._tables import decoding

pytestmark = pytest.mark.filterwarnings("ignore::wavecore.WaveWarning")

SAVED = {
    "byte-order mark": lambda t: t.encode("utf-8-sig"),
    "UTF-16": lambda t: t.encode("utf-16"),
    "UTF-16 without a mark": lambda t: t.encode("utf-16-be"),
    "code page": lambda t: ("Bouée à 5 °C\n" + t).encode("cp1252"),
    "CRLF": lambda t: t.replace("\n", "\r\n"),
    "CR": lambda t: t.replace("\n", "\r"),
    "tabs": lambda t: t.replace(",", "\t"),
    "semicolons": lambda t: t.replace(",", ";"),
    "decimal commas": lambda t: t.replace(",", ";").replace(".", ","),
    "quoted decimal commas": lambda t: re.sub(r"(-?\d+)\.(\d+)", r'"\1,\2"', t),
    "quotes": lambda t: re.sub(r"[^,\n]+", r'"\g<0>"', t),
    "capitals and spaces": lambda t: t.upper().replace(",", " , "),
    "square brackets": lambda t: t.replace("(", "[").replace(")", "]"),
    "full-width brackets": lambda t: t.replace("(", "（").replace(")", "）"),
    "titles": lambda t: "Trial 7, 2024-03-12\nDepth: 30 m,,,\n\n" + t,
    "blank rows": lambda t: t.replace("\n", "\n,,\n\n"),
    "trailing separators": lambda t: t.replace("\n", ",,\n"),
    "comments and a footer": lambda t: "# made by hand\n" + t + "# end\nTotal,,5\n",
    "a cut last line": lambda t: t + t.splitlines()[-1].split(",")[0][:-1],
    "no last newline": lambda t: t.rstrip(),
    "gzip": lambda t: gzip.compress(t.encode()),
}


@pytest.mark.parametrize("way", SAVED)
def test_saved_forms(save, way):
    assert_frame_equal(read_buoy(save(SAVED[way](BUOY))), read_buoy(save(BUOY)))
    found, clean = read_record(save(SAVED[way](RECORD))), read_record(save(RECORD))
    assert found.dt == 0.25 and (found.elevation == clean.elevation).all()


def test_a_workbook(save, tmp_path):
    clean, path = read_buoy(save(BUOY)), tmp_path / "book.xlsx"
    frame = pd.read_csv(save(BUOY), parse_dates=["time"])
    frame.to_excel(path, index=False, startrow=2, startcol=1)
    assert_frame_equal(read_buoy(path), clean)
    with pd.ExcelWriter(path) as book:
        frame[:1].to_excel(book, sheet_name="old", index=False)
        frame.to_excel(book, sheet_name="new", index=False)
    with pytest.raises(ValueError, match="sheet="):
        read_buoy(path)
    assert_frame_equal(read_buoy(path, sheet="new"), clean)


@pytest.mark.parametrize(
    ("spelling", "zone"),
    [
        ("%d/%m/%Y %H:%M", "UTC"),
        ("%m/%d/%y %I:%M:%S %p", "UTC"),
        ("%d.%m.%Y %H:%M %Z", "Europe/Oslo"),
        ("%d-%b-%Y %H:%M:%S", "UTC"),
        ('"%a, %B %d, %Y %H:%M"', "UTC"),
        ("%Y-%m-%dT%H:%M:%S.000%z", "America/St_Johns"),
        ("%Y%m%dT%H%M%SZ", "UTC"),
        ("%Y%m%d%H%M", "UTC"),
        ("%Y-%m-%d,%H:%M", "UTC"),
    ],
)
def test_date_spellings(save, spelling, zone):
    times = read_buoy(save(BUOY)).index
    header = "date,time,Hs\n" if spelling.endswith(",%H:%M") else "time,Hs\n"
    text = header + "".join(f"{t.strftime(spelling)},1.5\n" for t in times.tz_convert(zone))
    assert read_buoy(save(text)).index.equals(times)


def test_units(save):
    for unit, factor in (("cm", 0.01), ("mm", 0.001), ("ft", 0.3048)):
        for header in (f"t,eta ({unit})", f"time_s,eta_{unit}", f"time,eta\ns,{unit}"):
            assert read_record(save(f"{header}\n0,2\n1,-1\n")).elevation[0] == 2 * factor
    assert read_buoy(save(BUOY.replace("m/s", "km/h")))["wind_speed"].iloc[0] == 5 / 3.6
    for header in ("omega,S", "f (rad/s),S (m²·s/rad)", "w [rad/s],S(w)"):
        assert read_spectra(save(f"{header}\n1.0,2\n1.5,2\n"))[0].moment(0) == pytest.approx(2)


AMBIGUOUS = [
    (
        read_buoy,
        "time,Hs\n01/02/2024 00:00,1.5\n",
        "day or the month first.*dayfirst=",
        {"dayfirst": True},
    ),
    (
        read_buoy,
        "time,Hs (fathoms)\n2024-02-01,1.5\n",
        "'fathoms'.*units=",
        {"units": {"wave_height": "m"}},
    ),
    (
        read_buoy,
        "time,Hs,Hm0\n2024-02-01,9,1.5\n",
        "'Hs'.*'Hm0'.*columns=",
        {"columns": {"wave_height": "Hm0"}},
    ),
    (
        read_buoy,
        "station,time,Hs\nA,2024-02-01,9\nB,2024-02-01,1.5\n",
        "A, B.*station=",
        {"station": "B"},
    ),
    (
        read_buoy,
        "time,Hs\n2024-02-01 05:30 IST,1.5\n",
        "'IST'.*timezone=",
        {"timezone": "Asia/Kolkata"},
    ),
    (
        read_buoy,
        "time (local),Hs\n2024-02-01 01:00,1.5\n",
        "'local'.*timezone=",
        {"timezone": "+01:00"},
    ),
    (
        read_buoy,
        "time,WindSpeed,Hs\n2024-02-01,9,1.5\n",
        "knots.*units=",
        {"units": {"wind_speed": "kn"}},
    ),
    (read_buoy, "time\tHs\n2024-02-01\t1,500\n", "thousands.*decimal=", {"decimal": ","}),
]


@pytest.mark.parametrize(("read", "text", "message", "option"), AMBIGUOUS)
def test_ambiguity_names_the_option_that_settles_it(save, read, text, message, option):
    with pytest.raises(ValueError, match=message):
        read(save(text))
    assert read(save(text), **option)["wave_height"].to_dict() == {
        pd.Timestamp("2024-02-01", tz="UTC"): 1.5
    }


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (RECORD.replace("0.00,", "about 0,", 1), "line 2: 'about 0'"),
        (RECORD.replace("0.250", "#bad", 1), "line 3: '#bad'"),
        (RECORD.replace("0.250", "0,250", 1), "line 3: .*beyond the last column"),
        ("eta (cm)\noops\n1.0\n2.0\n3.0\n", "line 2: 'oops'"),
        ("0 1 2\n1 1 2\n2 2\n3 1 2\n", "line 3 has 2 fields"),
        ("1,25\n2,50\n-1,75\n", "one number or two columns"),
        ("a,b\n(0.5),(1.5)\n0.5,1.5\n1.5,2.5\n0.5,0.5\n", r"line 2: '\(0.5\)'"),
        ("", "empty"),
        (gzip.compress(RECORD.encode())[:-12], "cut short"),
    ],
)
def test_spoilt_files(save, text, message):
    with pytest.raises(ValueError, match=message):
        read_record(save(text))


def test_a_number_cut_short_is_dropped(save):
    found = read_record(save(RECORD[:-3]))
    assert found.report == {"cut last line": 1}
    assert_allclose(found.elevation, read_record(save(RECORD)).elevation[:, :-1])


def test_limits(save, monkeypatch, tmp_path):
    with open(huge := tmp_path / "huge.csv", "wb") as file:
        file.truncate(decoding.MAX_FILE + 1)
    with pytest.raises(ValueError, match="limit of 1,024 MiB"):
        read_record(huge)
    for packed in (bytes, gzip.compress):
        with pytest.raises(ValueError, match="a line is over the limit of 1 MiB"):
            read_record(save(packed(b"1\n" + b"1" * (decoding.MAX_LINE + 1) + b"\n")))
    monkeypatch.setattr(decoding, "MAX_UNPACKED", 2**21)
    with zipfile.ZipFile(book := tmp_path / "book.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", b"1\n" * 2**21)
    for path in (book, save(gzip.compress(b"1\n" * 2**21))):
        with pytest.raises(ValueError, match="unpacked size is over the limit"):
            read_record(path)


TEXTS = [value.encode() for name, value in vars(samples).items() if name.isupper()]
PIECES = st.binary(max_size=4) | st.sampled_from(
    [p.encode() for p in (*'\n\t ,;"#()-.:/', "NaN", "1e999", "9" * 25, "2024-03-01", "time", "٣")]
)


@st.composite
def mutated(draw):
    data = draw(st.sampled_from(TEXTS) | st.binary(max_size=60))
    for _ in range(draw(st.integers(0, 4))):
        at = draw(st.integers(0, len(data)))
        data = data[:at] + draw(PIECES) + data[at + draw(st.sampled_from([0, 1, 5, 40, 999])) :]
    return data


@settings(max_examples=10 * settings().max_examples)
@given(mutated(), st.sampled_from([".csv"] * 7 + [".npy", ".mat", ".nc"]))
def test_any_bytes_give_a_result_or_a_clear_error(save, data, suffix):
    path = save(data, "file" + suffix)
    for read in (read_buoy, read_record, read_spectra, wc.io.read_sea_states, wc.io.read_field):
        try:
            result = read(path)
        except (ValueError, OSError) as error:
            assert str(path) in str(error)
        else:
            with contextlib.suppress(AttributeError):
                assert result.dt > 0 and not np.isinf(result.elevation).any()
