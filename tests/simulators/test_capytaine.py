"""A floating cylinder that Capytaine solves and exports is read with the right sign and size."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import wavecore as wc

pytestmark = pytest.mark.simulators

RADIUS = 2.0
DRAUGHT = 2.0
RHO = 1000.0
G = 9.81
OMEGA = np.array([0.2, 0.6, 1.0, 1.4, 1.8])
HEADINGS = np.array([0.0, 45.0, 90.0])
SIDES = 20


@pytest.fixture(scope="module", params=["omega", "period"])
def results(request, capytaine):
    """Capytaine's dataset, over either of the coordinates that its users choose."""
    import xarray

    mesh = capytaine.mesh_vertical_cylinder(
        length=2 * DRAUGHT, radius=RADIUS, resolution=(3, SIDES, 8)
    )
    centre = (0, 0, -0.75 * DRAUGHT)
    body = capytaine.FloatingBody(
        mesh, dofs=capytaine.rigid_body_dofs(rotation_center=centre), center_of_mass=centre
    ).immersed_part()
    body.inertia_matrix = body.compute_rigid_body_inertia(rho=RHO)
    body.hydrostatic_stiffness = body.compute_hydrostatic_stiffness(rho=RHO, g=G)
    problems = {
        request.param: OMEGA if request.param == "omega" else 2 * np.pi / OMEGA,
        "wave_direction": np.radians(HEADINGS),
        "radiating_dof": list(body.dofs),
        "rho": RHO,
        "g": G,
    }
    # The default table of the Green function takes half a minute to make.
    coarse = capytaine.Delhommeau(
        tabulation_nr=170,
        tabulation_nz=90,
        tabulation_nb_integration_points=251,
        tabulation_cache_dir=None,
    )
    solver = capytaine.BEMSolver(green_function=coarse)
    return solver.fill_dataset(xarray.Dataset(coords=problems), body, progress_bar=False)


@pytest.fixture(scope="module")
def motions(results):
    from capytaine.post_pro import rao

    return rao(results)


@pytest.fixture(scope="module")
def path(capytaine, results, motions, tmp_path_factory):
    file = tmp_path_factory.mktemp("capytaine") / "cylinder.nc"
    capytaine.export_dataset(file, results.assign(RAO=motions), format="netcdf")
    return file


def assert_same_records(response, theirs):
    """In Capytaine a unit wave with its crest at the origin at t = 0 gives Re(X e^(-iωt))."""
    t = np.linspace(0, 10, 7)
    size = float(abs(theirs).max())
    for heading in HEADINGS:
        at_heading = theirs.sel(wave_direction=np.radians(heading))
        for omega, value in zip(at_heading.omega.values, at_heading.values, strict=True):
            wave = wc.WaveField(frequency=omega / (2 * np.pi), amplitude=1, direction=heading, g=G)
            expected = (value * np.exp(-1j * omega * t)).real
            assert_allclose(wave.response(response, t), expected, atol=1e-6 * size)


@pytest.mark.parametrize("mode", ["Surge", "Sway", "Heave", "Roll", "Pitch"])
def test_forces_are_capytaine_s_own(path, results, mode):
    force = wc.io.read_response(path, mode.lower())
    assert_same_records(force, results.excitation_force.sel(influenced_dof=mode))


@pytest.mark.parametrize("mode", ["Surge", "Heave", "Pitch"])
def test_motions_are_capytaine_s_own(path, motions, mode):
    motion = wc.io.read_response(path, mode.lower(), quantity="motion")
    assert_same_records(motion, motions.sel(radiating_dof=mode))


def test_long_waves_follow_theory(path):
    """The body rises with the surface, and surges as the water does, a quarter period behind."""
    frequency = OMEGA[0] / (2 * np.pi)

    def gain(mode, quantity):
        return wc.io.read_response(path, mode, heading=0, quantity=quantity)(frequency)

    waterplane = SIDES / 2 * RADIUS**2 * np.sin(2 * np.pi / SIDES)
    assert gain("heave", "force") == pytest.approx(RHO * G * waterplane, rel=0.05)
    assert np.angle(gain("surge", "force"), deg=True) == pytest.approx(90, abs=1)
    assert gain("heave", "motion") == pytest.approx(1, rel=0.05)
    assert gain("surge", "motion") == pytest.approx(-1j, rel=0.05)


def test_its_export_for_wamit_gives_the_same_forces(capytaine, results, tmp_path):
    capytaine.export_dataset(tmp_path / "cylinder", results, format="wamit")
    for mode in ("Surge", "Heave", "Pitch"):
        force = wc.io.read_response(tmp_path / "cylinder.3", mode.lower(), heading=45, rho=RHO, g=G)
        theirs = results.excitation_force.sel(influenced_dof=mode, wave_direction=np.radians(45))
        inside = theirs[1:-1]  # The file rounds its periods, which moves its ends.
        assert_allclose(force(inside.omega.values / (2 * np.pi)), inside.conj(), rtol=1e-4)
