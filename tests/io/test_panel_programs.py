"""One made-up body, as each panel program writes it."""

import math

import numpy as np
import pytest

import wavecore as wc
from wavecore.io import read_response

G = 9.80665
OMEGA = np.arange(1, 11) * 0.2
HEADINGS = (0.0, 20.0)


def damping(omega):
    return 3e4 * omega * np.exp(-omega)


def force(omega, mode=3, heading=0.0):
    """In N, with the time factor e^(+iωt)."""
    heave = 2e5 * np.exp(-(omega**2)) + 1j * omega * damping(omega)
    return heave * (mode / 3) * (1 + heading / 100)


def wamit_text(first=lambda omega: math.tau / omega, modes=(3,), omegas=OMEGA):
    lines = []
    for omega in omegas:
        for mode in modes:
            z = force(omega, mode) / (1025 * G)
            parts = abs(z), np.angle(z, deg=True), z.real, z.imag
            lines.append(f"{first(omega):.9E} 0.0 {mode} " + " ".join(f"{p:.7E}" for p in parts))
    return "\n".join(lines) + "\n"


def nemoh_text(counts=(6,), variable="w (rad/s)", first=lambda omega: omega, per_line=80):
    lines = [f'VARIABLES="{variable}"']
    for body, count in enumerate(counts, start=1):
        lines += [f'"abs(F{body:4}{n:4})" "angle(F{body:4}{n:4})"' for n in range(1, count + 1)]
    for heading in HEADINGS:
        lines.append(f'Zone t="Diffraction force - beta = {heading:7.3f} deg",I=    10,F=POINT')
        for omega in OMEGA:
            row = [first(omega)]
            for mode in range(1, sum(counts) + 1):
                z = force(omega, mode, heading)
                row += [abs(z), -np.angle(z)]
            for start in range(0, len(row), per_line):
                lines.append(" ".join(f"{x:.9E}" for x in row[start : start + per_line]))
    return "\n".join(lines) + "\n"


def capytaine_data(stored=np.conj, with_damping=True):
    xarray = pytest.importorskip("xarray")
    z = stored(force(OMEGA))[:, None, None]
    parts = np.array([z.real, z.imag])
    axes = ("complex", "omega", "wave_direction")
    variables = {
        "excitation_force": ((*axes, "influenced_dof"), parts),
        "RAO": ((*axes, "radiating_dof"), parts / 2e5),
    }
    if with_damping:
        matrix = damping(OMEGA)[:, None, None]
        variables["radiation_damping"] = (("omega", "radiating_dof", "influenced_dof"), matrix)
    coordinates = {"complex": ["re", "im"], "omega": OMEGA, "wave_direction": [0.0]}
    coordinates |= {"influenced_dof": ["Heave"], "radiating_dof": ["Heave"]}
    return xarray.Dataset(variables, coordinates)


def write_bemio(path, counts=(6, 6), divisor=1025 * G, **settings):
    library = pytest.importorskip("netCDF4")
    with library.Dataset(path, "w") as file:

        def put(name, values):
            values = np.asarray(values, float)
            for size in values.shape:
                if f"n{size}" not in file.dimensions:
                    file.createDimension(f"n{size}", size)
            file.createVariable(name, float, [f"n{size}" for size in values.shape])[...] = values

        for name, value in {"w": OMEGA, "wave_dir": HEADINGS, **settings}.items():
            put(f"simulation_parameters/{name}", np.reshape(value, (-1, 1)))
        for body, count in enumerate(counts):
            modes = sum(counts[:body]) + np.arange(1, count + 1)
            z = force(OMEGA, modes[:, None, None], np.array(HEADINGS)[:, None]) / divisor
            put(f"body{body + 1}/hydro_coeffs/excitation/re", z.real)
            put(f"body{body + 1}/hydro_coeffs/excitation/im", z.imag)
    return path


def assert_is_the_force(response, mode=3, heading=0.0, factor=1.0):
    inner = OMEGA[1:-1]
    expected = factor * force(inner, mode, heading)
    assert response(inner / math.tau, heading) == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    ("suffix", "name"),
    [(".3sc", "heave scattered excitation"), (".3FK", "heave Froude-Krylov excitation")],
)
def test_wamits_parts_of_the_force(save, suffix, name):
    part = read_response(save(wamit_text(), f"a{suffix}"))
    assert_is_the_force(part)
    assert (part.name, part.unit) == (name, "N")


@pytest.mark.parametrize("scale", [1, 0.2])
def test_periods_of_ocean_and_tank_give_no_warning(save, scale):
    read_response(save(wamit_text(lambda omega: scale * math.tau / omega, omegas=OMEGA[1:]), "a.3"))


@pytest.mark.parametrize(
    ("modes", "mode", "name", "unit"),
    [
        (range(1, 9), 7, "mode 7", ""),
        (range(1, 11), 10, "mode 10", ""),
        ((3, 7), 7, "mode 7", ""),
        ((3, 9), 9, "heave of body 2", "m"),
        ((1, 7), 7, "surge of body 2", "m"),
        (range(1, 13), 10, "roll of body 2", "rad"),
    ],
)
def test_generalised_modes_are_numbered(save, modes, mode, name, unit):
    motion = read_response(save(wamit_text(modes=modes), "a.4"), mode)
    assert (motion.name, motion.unit) == (f"{name} motion", unit)


def test_what_is_not_known_of_a_generalised_mode(save):
    path = save(wamit_text(modes=range(1, 11)), "a.3")
    with pytest.warns(wc.WaveWarning, match="scaled as a translation"):
        assert_is_the_force(read_response(path, 10, length=2), 10, factor=4)
    with pytest.raises(ValueError, match="cannot be mirrored"):
        read_response(path, 10, mirror=True)


@pytest.mark.parametrize(
    "layout",
    [
        {},
        {"per_line": 5},
        {"variable": "f (Hz)", "first": lambda omega: omega / math.tau},
        {"variable": "T (s)", "first": lambda omega: math.tau / omega},
    ],
)
def test_nemoh(save, layout):
    path = save(nemoh_text(counts=(7, 6), **layout), "ExcitationForce.tec")
    for mode, number, name, unit in [
        ("pitch", 5, "pitch", "N m"),
        (7, 7, "mode 7", ""),
        (10, 10, "heave of body 2", "N"),
    ]:
        response = read_response(path, mode)
        assert_is_the_force(response, number, heading=20)
        assert (response.name, response.unit) == (f"{name} excitation", unit)


def test_bemio(tmp_path):
    path = write_bemio(tmp_path / "a.h5", counts=(8, 6))
    for mode, number, name in [
        ("heave", 3, "heave"),
        (8, 8, "mode 8"),
        (11, 11, "heave of body 2"),
    ]:
        response = read_response(path, mode)
        assert_is_the_force(response, number, heading=20)
        assert response.name == f"{name} excitation"


@pytest.mark.parametrize(("scaled", "divisor"), [(0, 9810), (1, 1)])
def test_bemios_own_density(tmp_path, scaled, divisor):
    path = write_bemio(tmp_path / "a.h5", divisor=divisor, rho=1000, g=9.81, scaled=scaled)
    assert_is_the_force(read_response(path, 3))
    assert_is_the_force(read_response(path, 3, rho=1025), factor=1.025)


def test_capytaines_force_or_motion(tmp_path):
    capytaine_data().to_netcdf(path := tmp_path / "a.nc")
    assert_is_the_force(read_response(path))
    motion = read_response(path, quantity="motion")
    assert_is_the_force(motion, factor=1 / 2e5)
    assert (motion.name, motion.unit) == ("heave motion", "m")
    capytaine_data().drop_vars("RAO").to_netcdf(path := tmp_path / "b.nc")
    with pytest.raises(ValueError, match="has only the force"):
        read_response(path, quantity="motion")


def test_complex_numbers_as_netcdf_stores_them(tmp_path):
    split = capytaine_data()[["excitation_force"]]
    joined = split.sel(complex="re", drop=True) + 1j * split.sel(complex="im", drop=True)
    joined.to_netcdf(path := tmp_path / "a.nc", auto_complex=True)
    assert_is_the_force(read_response(path))


def test_a_body_away_from_the_origin_is_not_taken_for_the_other_time_factor(tmp_path):
    shift = np.exp(-1j * OMEGA**2 / G * 10)
    capytaine_data(lambda z: np.conj(z * shift)).to_netcdf(path := tmp_path / "a.nc")
    assert read_response(path)(OMEGA[3] / math.tau) == pytest.approx((force(OMEGA) * shift)[3])


@pytest.mark.parametrize("lag", [270, 200, 400, 90])
@pytest.mark.parametrize("header", ["Phase lag (deg)", "Delay (deg)"])
def test_a_positive_lag_of_any_size(save, lag, header):
    rao = read_response(save(f"T,amp,{header}\n5,1,{lag}\n20,1,{lag}\n"))
    assert rao(0.1) == pytest.approx(np.exp(-1j * math.radians(lag)))


@pytest.mark.parametrize(
    ("written", "size", "unit"),
    [
        ("mN/mm", 1, "N"),
        ("MN/m", 1e6, "N"),
        ("K N/M", 1e3, "N"),
        ("µN/mm", 1e-3, "N"),
        ("mNm/m", 1e-3, "N m"),
        ("MN-m/m", 1e6, "N m"),
        ("N mm/mm", 1, "N m"),
        ("m·N/m", 1, "N m"),
        ("GNm", 1e9, "N m"),
    ],
)
def test_units_of_loads(save, written, size, unit):
    load = read_response(save(f"T (s),Amplitude ({written}),Phase (deg)\n0.5,1,0\n2,1,0\n"))
    assert (load(1.0), load.unit) == (pytest.approx(size), unit)


@pytest.mark.parametrize(
    ("name", "text", "options", "cause"),
    [
        ("ANALYSIS.LIS", "1 2 3\n", {}, "AQWA.*BEMIO"),
        ("a.AH1", "1 2 3\n", {}, "AQWA.*BEMIO"),
        ("a.yml", "VesselTypes:\n", {}, "OrcaFlex"),
        ("a.out", " ---\n    WAMIT  Version 7.2\n", {}, "WAMIT's .out.*BEMIO"),
        ("a.1", "10 1 1 2.5 0.3\n5 1 1 2.5 0.3\n", {}, "added mass"),
        ("a.tec", nemoh_text()[:-40], {"mode": 1}, "cut short"),
        ("a.tec", nemoh_text(counts=(3,)), {"mode": "heave"}, "its modes are 1, 2, 3;"),
        ("a.tec", nemoh_text(), {"mode": 1, "rho": 1000}, "no use for it"),
        (
            "a.tec",
            'VARIABLES="w (rad/s)"\nZone t="Motion of body 1"\n1 2\n',
            {},
            "not one of forces",
        ),
        ("a.tec", nemoh_text().replace("Zone", "?", 1), {"mode": 1}, "before the title"),
        ("a.csv", "T,amp,phase,x\n5,1,,1\n9,1,,1\n", {}, "the phase, has no values"),
        ("a.3", wamit_text(), {"quantity": "motion"}, "only the force"),
        ("a.3", wamit_text(), {"depth": 30}, "only serves a column of wavenumbers"),
        ("a.3", wamit_text(), {"first_column": "hz"}, "first_column must be"),
        ("a.csv", "T,amp\n1,1\n2,1\n", {"first_column": "omega"}, "no use for it"),
    ],
    ids=range(15),
)
def test_refusals(save, name, text, options, cause):
    with pytest.raises(ValueError, match=cause):
        read_response(save(text, name), **options)


@pytest.mark.parametrize("scale", [30, 100])
def test_the_short_periods_of_a_models_run_are_not_doubted(save, scale):
    def heave_file(first_column):
        rows = zip(first_column, heave, strict=True)
        return save("".join(f"{x:.6e} 0 3 {h:.6e} 0 {h:.6e} 0\n" for x, h in rows), "model.3")

    full_scale = np.arange(1, 101) * 0.05  # rad/s
    heave = np.exp(-(full_scale**2))
    period = math.tau / full_scale / math.sqrt(scale)
    found = read_response(heave_file(period), rho=1, g=1)
    assert found(1 / period[9]) == pytest.approx(heave[9], rel=1e-5)
    with pytest.warns(wc.WaveWarning, match="looks like frequencies"):
        read_response(heave_file(full_scale))


@pytest.mark.parametrize("name", ["rao.out", "rao.1"])
def test_a_plain_table_may_have_one_of_wamits_suffixes(save, name):
    path = save("# from WAMIT\nT,amp,phase (deg)\n5,2,0\n20,2,0\n", name)
    assert read_response(path)(0.1) == 2


def test_real_files(data):
    rm3 = read_response(data / "hydro/rm3_bemio.h5", "heave", rho=1000, g=9.81)
    assert rm3(1 / math.tau) == pytest.approx((91.209 + 66.267j) * 9810, rel=1e-4)
    sphere = read_response(data / "hydro/sphere_nemoh.tec", "heave")
    assert sphere(0.1) == pytest.approx(591609 + 27820j, rel=1e-4)
    with pytest.warns(wc.WaveWarning, match="looks like frequencies or wavenumbers"):
        read_response(data / "hydro/hams_deepcwind.3", "heave")


@pytest.mark.parametrize(
    ("name", "heading"), [("rm3_bemio.h5", None), ("sphere_nemoh.tec", 0), ("volturnus.3", None)]
)
def test_the_noise_of_sway_in_a_head_sea_is_not_called_coarse(data, name, heading):
    sway = read_response(data / "hydro" / name, "sway", heading=heading)
    wc.response_spectrum(wc.spectra.jonswap(hs=2, tp=7), sway)


def test_a_spreadsheets_error_leaves_its_frequency_out(save):
    path = save("T,amp,phase (deg)\n5,1,0\n10,#DIV/0!,0\n20,1,0\n")
    with pytest.warns(wc.WaveWarning, match="a value is missing: 1"):
        assert read_response(path)(0.1) == 1
