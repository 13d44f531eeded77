"""Parametric spectra with one peak.

The papers that are cited are the origins of the models. The formulas were checked against open
implementations and by integration, and not against those papers.
"""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Literal, get_args

from wavecore._support import checks
from wavecore._support.constants import GRAVITY
from wavecore.spectra import _peaks
from wavecore.spectra._parameters import positive, require_one_form, require_period, solves_for_tp
from wavecore.spectra._peaks import model_spectrum
from wavecore.spectra._shapes import Peak, Saturation, Scott
from wavecore.spectra._spectrum import Spectrum

PeakEnhancement = float | Literal["auto"]
Normalization = Literal["exact", "approximate"]

_PHILLIPS_CONSTANT = 0.0081  # α, the level of the tail of a fully developed sea
_LARGEST_GAMMA = 1000  # far beyond any real sea
_LARGEST_APPROXIMATE_GAMMA = 32  # Beyond this, 1 - 0.287 ln γ would fall to 0.
_WALLOPS_POWERS = (1.5, 200)  # the least and the most; at 1 the variance would be infinite
_LONGEST_SCOTT_PERIOD = 24  # s. Beyond this, the curve would reach below 0 Hz.


@solves_for_tp()
def bretschneider(
    *, hs: float, tp: float | None = None, te: float | None = None, tz: float | None = None
) -> Spectrum:
    """The two-parameter spectrum of Bretschneider (1959), with Hm0 exactly `hs`.

    S(f) = (5/16) Hs² Tp x^-5 exp(-1.25 x^-4), with x = f·Tp.

    Args:
        hs: The significant wave height, in m.
        tp: The peak period, in s.
        te: The energy period in s, in place of `tp`.
        tz: The mean zero-crossing period Tm02 in s, in place of `tp`.

    Returns:
        The `Spectrum`.

    Examples:
        >>> round(bretschneider(hs=4, tp=10)(0.1), 5)
        14.32524
    """
    require_period("bretschneider", tp)
    hs = positive("hs", hs)
    tp = positive("tp", tp)
    return model_spectrum("bretschneider", _peaks.of_height(hs, tp), hs=hs, tp=tp)


@solves_for_tp("wind_speed")
def pierson_moskowitz(
    *,
    wind_speed: float | None = None,
    tp: float | None = None,
    te: float | None = None,
    tz: float | None = None,
    g: float = GRAVITY,
) -> Spectrum:
    """The fully developed sea of Pierson and Moskowitz (1964), from the wind or from a period.

    S(ω) = 0.0081 g² ω^-5 exp(-0.74 (g/Uω)^4). For a chosen Hs and Tp use `bretschneider`.

    Args:
        wind_speed: The wind speed U at 19.5 m, in m/s.
        tp: The peak period in s, in place of `wind_speed`.
        te: The energy period in s, in place of `tp`.
        tz: The mean zero-crossing period Tm02 in s, in place of `tp`.
        g: The acceleration of gravity, in m/s².

    Returns:
        The `Spectrum`.

    Examples:
        >>> round(pierson_moskowitz(wind_speed=15).hm0, 5)
        4.80085
    """
    given = {"wind_speed": wind_speed, "tp": tp}
    require_one_form("pierson_moskowitz", given, ("wind_speed",), ("tp",))
    if tp is not None:
        tp = positive("tp", tp)
        g = positive("g", g)
        shape = _peaks.saturated(_PHILLIPS_CONSTANT, tp, g)
        return model_spectrum("pierson_moskowitz", shape, tp=tp, g=g)
    wind_speed = positive("wind_speed", wind_speed)
    g = positive("g", g)
    shape = _peaks.power_law(a=_PHILLIPS_CONSTANT * g**2, b=0.74 * (g / wind_speed) ** 4)
    return model_spectrum("pierson_moskowitz", shape, wind_speed=wind_speed, g=g)


def _peak_enhancement(gamma: PeakEnhancement, hs: float, tp: float) -> float:
    """The user's γ, or for "auto" that of the IEC and DNV rule, which is higher in steeper seas."""
    if not isinstance(gamma, str):
        return checks.within("gamma", gamma, 1, _LARGEST_GAMMA)
    checks.choice("gamma, if it is not a number,", gamma, ("auto",))
    relative_period = tp / math.sqrt(hs)
    if relative_period <= 3.6:
        return 5.0
    if relative_period < 5:
        return math.exp(5.75 - 1.15 * relative_period)
    return 1.0


def _fetch_limited_jonswap(wind_speed: float, fetch: float, gamma: float, g: float) -> Spectrum:
    """α = 0.076 X^-0.22 and fp = 3.5 (g/U) X^-0.33, with X = g·fetch/U². It is not normalised."""
    dimensionless_fetch = g * fetch / wind_speed**2
    alpha = 0.076 * dimensionless_fetch**-0.22
    tp = wind_speed / (3.5 * g) * dimensionless_fetch**0.33
    shape = replace(_peaks.saturated(alpha, tp, g), gamma=gamma)
    return model_spectrum("jonswap", shape, wind_speed=wind_speed, fetch=fetch, gamma=gamma, g=g)


def _approximate_jonswap(hs: float, tp: float, gamma: float) -> Peak:
    """Bretschneider's density at the peak, (5/16) Hs² Tp e^-1.25, is scaled by 1 - 0.287 ln γ."""
    checks.within("gamma, when approximate,", gamma, 1, _LARGEST_APPROXIMATE_GAMMA)
    normalization = 1 - 0.287 * math.log(gamma)
    level = normalization * 5 / 16 * hs**2 * tp * math.exp(-1.25)
    return Peak(level, fp=1 / tp, gamma=gamma)


@solves_for_tp()
def jonswap(
    *,
    hs: float | None = None,
    tp: float | None = None,
    te: float | None = None,
    tz: float | None = None,
    gamma: PeakEnhancement = 3.3,
    normalization: Normalization = "exact",
    wind_speed: float | None = None,
    fetch: float | None = None,
    g: float = GRAVITY,
) -> Spectrum:
    """The JONSWAP spectrum (Hasselmann et al. 1973), from `hs` and a period or from wind and fetch.

    It is Bretschneider's spectrum times γ^r, with r = exp(-(f·Tp - 1)²/2σ²), where σ is 0.07 below
    the peak and 0.09 above it.

    Args:
        hs: The significant wave height, in m.
        tp: The peak period, in s.
        te: The energy period in s, in place of `tp`.
        tz: The mean zero-crossing period Tm02 in s, in place of `tp`.
        gamma: The peak enhancement γ, or "auto" for the IEC and DNV rule on Tp/√Hs.
        normalization: "exact" makes Hm0 exactly `hs`. "approximate" applies instead the factor
            1 - 0.287 ln γ that many programs use.
        wind_speed: The wind speed at 10 m, in m/s.
        fetch: The distance over which the wind has blown, in m.
        g: The acceleration of gravity, in m/s².

    Returns:
        The `Spectrum`.

    Examples:
        >>> round(jonswap(hs=4, tp=8, gamma="auto").parameters["gamma"], 6)
        3.158193
    """
    normalization = checks.choice("normalization", normalization, get_args(Normalization))
    given = {"hs": hs, "tp": tp, "wind_speed": wind_speed, "fetch": fetch}
    require_one_form("jonswap", given, ("hs", "tp"), ("wind_speed", "fetch"))
    if fetch is not None:
        if normalization != "exact":
            raise ValueError("normalization='approximate' goes with hs and tp, not with fetch")
        return _fetch_limited_jonswap(
            positive("wind_speed", wind_speed),
            positive("fetch", fetch),
            g=positive("g", g),
            gamma=checks.within("gamma", gamma, 1, _LARGEST_GAMMA),
        )
    hs = positive("hs", hs)
    tp = positive("tp", tp)
    gamma = _peak_enhancement(gamma, hs, tp)
    if normalization == "exact":
        shape = _peaks.of_height(hs, tp, gamma=gamma)
    else:
        shape = _approximate_jonswap(hs, tp, gamma)
    return model_spectrum("jonswap", shape, hs=hs, tp=tp, gamma=gamma)


@solves_for_tp()
def tma(
    *,
    hs: float,
    tp: float | None = None,
    te: float | None = None,
    tz: float | None = None,
    depth: float,
    gamma: PeakEnhancement = 3.3,
    rescale: bool = True,
    g: float = GRAVITY,
) -> Spectrum:
    """JONSWAP in finite depth (Bouws et al. 1985).

    It is `jonswap` times the depth factor tanh²(kh)/(1 + 2kh/sinh 2kh).

    Args:
        hs: The significant wave height, in m.
        tp: The peak period, in s.
        te: The energy period in s, in place of `tp`.
        tz: The mean zero-crossing period Tm02 in s, in place of `tp`.
        depth: The water depth, in m.
        gamma: The peak enhancement γ, or "auto" as in `jonswap`.
        rescale: Whether Hm0 is exactly `hs`. Otherwise `hs` is the height before the depth factor.
        g: The acceleration of gravity, in m/s².

    Returns:
        The `Spectrum`.

    Examples:
        >>> round(tma(hs=4, tp=10, depth=10, rescale=False)(0.1) / jonswap(hs=4, tp=10)(0.1), 6)
        0.200408
    """
    require_period("tma", tp)
    hs = positive("hs", hs)
    tp = positive("tp", tp)
    g = positive("g", g)
    gamma = _peak_enhancement(gamma, hs, tp)
    depth = checks.depth(depth)
    in_deep_water = _peaks.of_height(hs, tp, gamma=gamma)
    shape = replace(in_deep_water, depth=depth, g=g)
    if rescale:
        shape = _peaks.with_height(shape, hs)
    return model_spectrum("tma", shape, hs=hs, tp=tp, depth=depth, gamma=gamma)


@solves_for_tp()
def wallops(
    *,
    tp: float | None = None,
    te: float | None = None,
    tz: float | None = None,
    hs: float | None = None,
    m: float | None = None,
    beta: float | None = None,
    g: float = GRAVITY,
) -> Spectrum:
    """The Wallops spectrum (Huang et al. 1981), whose tail may fall by any power.

    S(ω) = β g² ω^-m ωp^(m-5) exp(-(m/4) (ωp/ω)^4).

    Args:
        tp: The peak period, in s.
        te: The energy period in s, in place of `tp`.
        tz: The mean zero-crossing period Tm02 in s, in place of `tp`.
        hs: The significant wave height, in m. It sets β, so that Hm0 is exactly `hs`.
        m: The power by which the tail falls. By default it is |log2(2π² s²)|, where s is Hm0/4 over
            the deep-water peak wavelength.
        beta: The scale β, which has no unit, in place of `hs`. It needs `m`.
        g: The acceleration of gravity, in m/s².

    Returns:
        The `Spectrum`.

    Examples:
        >>> round(wallops(hs=4, tp=10).parameters["m"], 4)
        10.2692
    """
    require_period("wallops", tp)
    given = {"hs": hs, "m": m, "beta": beta}
    require_one_form("wallops", given, ("hs",), ("hs", "m"), ("beta", "m"))
    if beta is not None:
        beta = positive("beta", beta)
        tp = positive("tp", tp)
        g = positive("g", g)
        m = checks.within("m", m, *_WALLOPS_POWERS)
        shape = _peaks.saturated(beta, tp, g, n=m)
        return model_spectrum("wallops", shape, beta=beta, tp=tp, m=m, g=g)
    hs = positive("hs", hs)
    tp = positive("tp", tp)
    g = positive("g", g)
    if m is None:
        peak_wavelength = g * tp**2 / math.tau
        significant_slope = hs / 4 / peak_wavelength
        m = abs(math.log2(2 * math.pi**2 * significant_slope**2))
    m = checks.within("m", m, *_WALLOPS_POWERS)
    return model_spectrum("wallops", _peaks.of_height(hs, tp, n=m), hs=hs, tp=tp, m=m)


@solves_for_tp("t1")
def ittc(
    *,
    hs: float,
    t1: float | None = None,
    tp: float | None = None,
    te: float | None = None,
    tz: float | None = None,
    g: float = GRAVITY,
) -> Spectrum:
    """The spectrum of the International Towing Tank Conference.

    S(ω) = A ω^-5 exp(-B ω^-4), with A = 173 Hs²/T1⁴ and B = 691/T1⁴. From `hs` alone,
    A = 0.0081 g² and B = 3.11/Hs². The constants are rounded, so Hm0 is within 0.1% of `hs`.

    Args:
        hs: The significant wave height, in m.
        t1: The mean period T1, in s.
        tp: The peak period in s, in place of `t1`. It is 1.296 T1.
        te: The energy period in s, in place of `tp`.
        tz: The mean zero-crossing period Tm02 in s, in place of `tp`.
        g: The acceleration of gravity, in m/s².

    Returns:
        The `Spectrum`.

    Examples:
        >>> import wavecore as wc
        >>> round(wc.spectra.ittc(hs=4, t1=8).tm01, 1)
        8.0
    """
    hs = positive("hs", hs)
    g = positive("g", g)
    given = {"hs": hs, "t1": t1, "tp": tp}
    require_one_form("ittc", given, ("hs",), ("hs", "t1"), ("hs", "tp"))
    if tp is not None:
        # At the peak, ω⁴ = 0.8 B.
        t1 = positive("tp", tp) * (0.8 * 691) ** 0.25 / math.tau
    if t1 is None:
        shape = _peaks.power_law(a=_PHILLIPS_CONSTANT * g**2, b=3.11 / hs**2)
        return model_spectrum("ittc", shape, hs=hs, g=g)
    t1 = positive("t1", t1)
    shape = _peaks.power_law(a=173 * hs**2 / t1**4, b=691 / t1**4)
    return model_spectrum("ittc", shape, hs=hs, t1=t1)


@solves_for_tp()
def scott(
    *, hs: float, tp: float | None = None, te: float | None = None, tz: float | None = None
) -> Spectrum:
    """Scott's spectrum, for seas at full scale.

    S(ω) = 0.214 Hs² exp(-√(d²/(0.065 (d + 0.26)))) for -0.26 < d < 1.65, with d = ω - ωp. The
    constants are rounded (Hm0 is 1.0026 `hs`), and have units, so they do not suit a tank.

    Args:
        hs: The significant wave height, in m.
        tp: The peak period, in s.
        te: The energy period in s, in place of `tp`.
        tz: The mean zero-crossing period Tm02 in s, in place of `tp`.

    Returns:
        The `Spectrum`.

    Examples:
        >>> import wavecore as wc
        >>> round(wc.spectra.scott(hs=4, tp=10).hm0, 2)
        4.01
    """
    require_period("scott", tp)
    hs = positive("hs", hs)
    tp = positive("tp", tp)
    checks.within("tp", tp, 0, _LONGEST_SCOTT_PERIOD)
    shape = Scott(level=math.tau * 0.214 * hs**2, fp=1 / tp)
    return model_spectrum("scott", shape, hs=hs, tp=tp)


@solves_for_tp("ts")
def mitsuyasu(
    *,
    hs: float,
    ts: float | None = None,
    tp: float | None = None,
    te: float | None = None,
    tz: float | None = None,
) -> Spectrum:
    """The Bretschneider–Mitsuyasu spectrum, from the height and period of the highest third.

    S(f) = 0.257 H² T^-4 f^-5 exp(-1.03 (Tf)^-4), with H = H1/3 and T = T1/3.

    Args:
        hs: The significant wave height H1/3, in m. Hm0 is 0.999 of it.
        ts: The significant period T1/3, in s.
        tp: The peak period in s, in place of `ts`. It is 1.0496 T1/3.
        te: The energy period in s, in place of `tp`.
        tz: The mean zero-crossing period Tm02 in s, in place of `tp`.

    Returns:
        The `Spectrum`.

    Examples:
        >>> import wavecore as wc
        >>> round(wc.spectra.mitsuyasu(hs=4, ts=10).tp, 2)
        10.5
    """
    require_one_form("mitsuyasu", {"ts": ts, "tp": tp}, ("ts",), ("tp",))
    if tp is not None:
        # At the peak, the exponent 1.03 (Tf)^-4 is 1.25.
        ts = positive("tp", tp) * (1.03 / 1.25) ** 0.25
    hs = positive("hs", hs)
    ts = positive("ts", ts)
    significant_omega = math.tau / ts
    shape = _peaks.power_law(a=0.257 * hs**2 * significant_omega**4, b=1.03 * significant_omega**4)
    return model_spectrum("mitsuyasu", shape, hs=hs, ts=ts)


def liu(
    *,
    fetch: float,
    friction_velocity: float | None = None,
    wind_speed: float | None = None,
    g: float = GRAVITY,
) -> Spectrum:
    """Liu's spectrum of a sea that is limited by its fetch.

    S(ω) = 0.4 g² X^(-1/4) ω^-5 exp(-5500 (g/u*ω)^4 X^(-4/3)), with X = g·fetch/u*². The constants
    match another open implementation but are unchecked against Liu's paper.

    Args:
        fetch: The distance over which the wind has blown, in m.
        friction_velocity: The wind's friction velocity u*, in m/s.
        wind_speed: The wind speed U at 10 m in m/s, in place of `friction_velocity`. It gives
            u* = U (U²/(g·fetch))^(1/3).
        g: The acceleration of gravity, in m/s².

    Returns:
        The `Spectrum`.

    Examples:
        >>> round(liu(friction_velocity=0.918, fetch=100e3).hm0, 3)
        2.829
    """
    fetch = positive("fetch", fetch)
    g = positive("g", g)
    given = {"friction_velocity": friction_velocity, "wind_speed": wind_speed}
    require_one_form("liu", given, ("friction_velocity",), ("wind_speed",))
    if wind_speed is not None:
        wind_speed = positive("wind_speed", wind_speed)
        friction_velocity = wind_speed * (wind_speed**2 / (g * fetch)) ** (1 / 3)
    friction_velocity = positive("friction_velocity", friction_velocity)
    dimensionless_fetch = g * fetch / friction_velocity**2
    shape = _peaks.power_law(
        a=0.4 * g**2 * dimensionless_fetch**-0.25,
        b=5500 * (g / friction_velocity) ** 4 * dimensionless_fetch ** (-4 / 3),
    )
    return model_spectrum("liu", shape, friction_velocity=friction_velocity, fetch=fetch, g=g)


def neumann(*, wind_speed: float, g: float = GRAVITY) -> Spectrum:
    """Neumann's spectrum of a fully developed sea.

    S(ω) = (π/4) 3.05 ω^-6 exp(-2 (g/Uω)²). Sources print π/2 for squared amplitude; halving it to
    get variance is an inference.

    Args:
        wind_speed: The wind speed U, in m/s.
        g: The acceleration of gravity, in m/s².

    Returns:
        The `Spectrum`.

    Examples:
        >>> round(neumann(wind_speed=15).hm0, 4)
        6.1404
    """
    wind_speed = positive("wind_speed", wind_speed)
    g = positive("g", g)
    shape = _peaks.power_law(a=math.pi / 4 * 3.05, b=2 * (g / wind_speed) ** 2, n=6.0, m=2.0)
    return model_spectrum("neumann", shape, wind_speed=wind_speed, g=g)


@solves_for_tp()
def phillips(
    *,
    tp: float | None = None,
    te: float | None = None,
    tz: float | None = None,
    alpha: float = _PHILLIPS_CONSTANT,
    g: float = GRAVITY,
) -> Spectrum:
    """The saturation range of Phillips (1958).

    S(ω) = α g² ω^-5, cut off below the frequency of the peak.

    Args:
        tp: The peak period, in s.
        te: The energy period in s, in place of `tp`.
        tz: The mean zero-crossing period Tm02 in s, in place of `tp`.
        alpha: Phillips's constant α, which has no unit.
        g: The acceleration of gravity, in m/s².

    Returns:
        The `Spectrum`.

    Examples:
        >>> import wavecore as wc
        >>> round(wc.spectra.phillips(tp=10).hm0, 2)
        4.47
    """
    require_period("phillips", tp)
    tp = positive("tp", tp)
    alpha = positive("alpha", alpha)
    g = positive("g", g)
    shape = Saturation(level=_peaks.saturation_level(alpha, tp, g), cutoff=1 / tp)
    return model_spectrum("phillips", shape, tp=tp, alpha=alpha, g=g)
