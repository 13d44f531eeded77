"""Parametric spectra with one peak. Heights are in m, periods in s, and x = f·Tp.

A model that takes `tp` takes the energy period `te`, or the zero-crossing period `tz`, instead.
"""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial

from wavecore._support import checks
from wavecore._support.constants import GRAVITY
from wavecore.spectra._peaks import (
    form,
    model,
    positives,
    power_law,
    saturated,
    unit_peak,
    with_height,
    with_period,
)
from wavecore.spectra._shapes import Peak, Saturation, Scott
from wavecore.spectra._spectrum import Spectrum

_PHILLIPS = 0.0081


def bretschneider(
    *, hs: float, tp: float | None = None, te: float | None = None, tz: float | None = None
) -> Spectrum:
    """S = (5/16) Hs² Tp x^-5 exp(-1.25 x^-4), with Hm0 exactly `hs`.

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
    if tp is None or te is not None or tz is not None:
        return with_period(partial(bretschneider, hs=hs), tp=tp, te=te, tz=tz)
    hs, tp = positives(hs=hs, tp=tp)
    return model("bretschneider", unit_peak(hs, tp), hs=hs, tp=tp)


def pierson_moskowitz(
    *,
    wind_speed: float | None = None,
    tp: float | None = None,
    te: float | None = None,
    tz: float | None = None,
    g: float = GRAVITY,
) -> Spectrum:
    """The fully developed sea, from either the wind at 19.5 m (m/s) or the peak period.

    S(ω) = 0.0081 g² ω^-5 exp(-0.74 (g/Uω)^4). For a chosen Hs and Tp use `bretschneider`.

    Args:
        wind_speed: The wind speed at 19.5 m, in m/s.
        tp: The peak period, in s.
        te: The energy period in s, in place of `tp`.
        tz: The mean zero-crossing period Tm02 in s, in place of `tp`.
        g: The acceleration of gravity, in m/s².

    Returns:
        The `Spectrum`.

    Examples:
        >>> round(pierson_moskowitz(wind_speed=15).hm0, 5)
        4.80085
    """
    if te is not None or tz is not None:
        return with_period(
            partial(pierson_moskowitz, g=g), tp=tp, te=te, tz=tz, wind_speed=wind_speed
        )
    form("pierson_moskowitz", {"wind_speed": wind_speed, "tp": tp}, ("wind_speed",), ("tp",))
    if tp is None:
        wind, g = positives(wind_speed=wind_speed, g=g)
        shape = power_law(_PHILLIPS * g**2, 0.74 * (g / wind) ** 4)
        return model("pierson_moskowitz", shape, wind_speed=wind, g=g)
    tp, g = positives(tp=tp, g=g)
    return model("pierson_moskowitz", saturated(_PHILLIPS, tp, g), tp=tp, g=g)


def _peakedness(gamma: float | str, hs: float, tp: float) -> float:
    if not isinstance(gamma, str):
        return checks.within("gamma", gamma, 1, 1000)
    checks.choice("gamma, if it is not a number,", gamma, ("auto",))
    q = tp / math.sqrt(hs)
    return 5.0 if q <= 3.6 else math.exp(5.75 - 1.15 * q) if q < 5 else 1.0


def jonswap(
    *,
    hs: float | None = None,
    tp: float | None = None,
    te: float | None = None,
    tz: float | None = None,
    gamma: float | str = 3.3,
    normalization: str = "exact",
    wind_speed: float | None = None,
    fetch: float | None = None,
    g: float = GRAVITY,
) -> Spectrum:
    """Bretschneider's spectrum times γ^r, r = exp(-(x - 1)²/2σ²), σ = 0.07 and 0.09.

    Give `hs` and `tp`, or the wind at 10 m (m/s) and the `fetch` (m). `gamma="auto"` follows the
    IEC and DNV rule on Tp/√Hs. Hm0 is exactly `hs`, unless `normalization="approximate"` asks
    for the factor 1 - 0.287 ln γ that many programs use.

    Args:
        hs: The significant wave height, in m.
        tp: The peak period, in s.
        te: The energy period in s, in place of `tp`.
        tz: The mean zero-crossing period Tm02 in s, in place of `tp`.
        gamma: The peak enhancement, or "auto".
        normalization: "exact" or "approximate".
        wind_speed: The wind speed at 10 m, in m/s.
        fetch: The distance over which the wind has blown, in m.
        g: The acceleration of gravity, in m/s².

    Returns:
        The `Spectrum`.

    Examples:
        >>> round(jonswap(hs=4, tp=8, gamma="auto").parameters["gamma"], 6)
        3.158193
    """
    if te is not None or tz is not None:
        return with_period(
            partial(
                jonswap,
                hs=hs,
                gamma=gamma,
                normalization=normalization,
                wind_speed=wind_speed,
                fetch=fetch,
                g=g,
            ),
            tp=tp,
            te=te,
            tz=tz,
        )
    given = {"hs": hs, "tp": tp, "wind_speed": wind_speed, "fetch": fetch}
    exact = checks.choice("normalization", normalization, ("exact", "approximate")) == "exact"
    if "fetch" in form("jonswap", dict(given), ("hs", "tp"), ("wind_speed", "fetch")):
        if not exact:
            raise ValueError("normalization='approximate' goes with hs and tp, not with fetch")
        wind, fetch, g = positives(wind_speed=wind_speed, fetch=fetch, g=g)
        reach = g * fetch / wind**2
        gamma = checks.within("gamma", gamma, 1, 1000)
        shape = saturated(0.076 * reach**-0.22, wind / (3.5 * g) * reach**0.33, g)
        shape = replace(shape, gamma=gamma)
        return model("jonswap", shape, wind_speed=wind, fetch=fetch, gamma=gamma, g=g)
    hs, tp = positives(hs=hs, tp=tp)
    gamma = _peakedness(gamma, hs, tp)
    if exact:
        shape = unit_peak(hs, tp, gamma=gamma)
    else:
        factor = 1 - 0.287 * math.log(checks.within("gamma, when approximate,", gamma, 1, 32))
        shape = Peak(factor * 5 / 16 * hs**2 * tp * math.exp(-1.25), 1 / tp, gamma=gamma)
    return model("jonswap", shape, hs=hs, tp=tp, gamma=gamma)


def tma(
    *,
    hs: float,
    tp: float | None = None,
    te: float | None = None,
    tz: float | None = None,
    depth: float,
    gamma: float | str = 3.3,
    rescale: bool = True,
    g: float = GRAVITY,
) -> Spectrum:
    """JONSWAP in finite depth: times tanh²(kh)/(1 + 2kh/sinh 2kh).

    Hm0 is exactly `hs`; with `rescale=False`, `hs` is the height before the depth factor.

    Args:
        hs: The significant wave height, in m.
        tp: The peak period, in s.
        te: The energy period in s, in place of `tp`.
        tz: The mean zero-crossing period Tm02 in s, in place of `tp`.
        depth: The water depth, in m.
        gamma: The peak enhancement.
        rescale: Whether `hs` is the height after the depth factor.
        g: The acceleration of gravity, in m/s².

    Returns:
        The `Spectrum`.

    Examples:
        >>> round(tma(hs=4, tp=10, depth=10, rescale=False)(0.1) / jonswap(hs=4, tp=10)(0.1), 6)
        0.200408
    """
    if tp is None or te is not None or tz is not None:
        return with_period(
            partial(tma, hs=hs, depth=depth, gamma=gamma, rescale=rescale, g=g), tp=tp, te=te, tz=tz
        )
    hs, tp, g = positives(hs=hs, tp=tp, g=g)
    gamma, depth = _peakedness(gamma, hs, tp), checks.depth(depth)
    shape = replace(unit_peak(hs, tp, gamma=gamma), depth=depth, g=g)
    shape = with_height(shape, hs) if rescale else shape
    return model("tma", shape, hs=hs, tp=tp, depth=depth, gamma=gamma)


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
    """S ∝ x^-m exp(-(m/4) x^-4), with Hm0 exactly `hs`.

    By default m = |log2(2π² s²)|, where s is Hm0/4 over the deep-water peak wavelength. With
    `beta` and `m` in place of `hs`, S(ω) = β g² ω^-m ωp^(m-5) exp(-(m/4) x^-4).

    Args:
        tp: The peak period, in s.
        te: The energy period in s, in place of `tp`.
        tz: The mean zero-crossing period Tm02 in s, in place of `tp`.
        hs: The significant wave height, in m.
        m: The power by which the tail falls.
        beta: The spectrum's scale, which has no unit, in place of `hs`.
        g: The acceleration of gravity, in m/s².

    Returns:
        The `Spectrum`.

    Examples:
        >>> round(wallops(hs=4, tp=10).parameters["m"], 4)
        10.2692
    """
    if tp is None or te is not None or tz is not None:
        return with_period(partial(wallops, hs=hs, m=m, beta=beta, g=g), tp=tp, te=te, tz=tz)
    form("wallops", {"hs": hs, "m": m, "beta": beta}, ("hs",), ("hs", "m"), ("beta", "m"))
    if beta is not None:
        beta, tp, g = positives(beta=beta, tp=tp, g=g)
        m = checks.within("m", m, 1.5, 200)
        return model("wallops", saturated(beta, tp, g, m), beta=beta, tp=tp, m=m, g=g)
    hs, tp, g = positives(hs=hs, tp=tp, g=g)
    if m is None:
        slope = hs / 4 / (g * tp**2 / math.tau)
        m = abs(math.log2(2 * math.pi**2 * slope**2))
    m = checks.within("m", m, 1.5, 200)
    return model("wallops", unit_peak(hs, tp, m), hs=hs, tp=tp, m=m)


def ittc(
    *,
    hs: float,
    t1: float | None = None,
    tp: float | None = None,
    te: float | None = None,
    tz: float | None = None,
    g: float = GRAVITY,
) -> Spectrum:
    """S(ω) = A ω^-5 exp(-B ω^-4), with A = 173 Hs²/T1⁴ and B = 691/T1⁴ for a mean period `t1`.

    `tp` = 1.296 `t1` may be given instead. From `hs` alone, A = 0.0081 g² and B = 3.11/Hs². The
    constants are rounded, so Hm0 is within 0.1% of `hs`.

    Args:
        hs: The significant wave height, in m.
        t1: The mean period, in s.
        tp: The peak period, in s.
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
    if te is not None or tz is not None:
        return with_period(partial(ittc, hs=hs, g=g), tp=tp, te=te, tz=tz, t1=t1)
    hs, g = positives(hs=hs, g=g)
    if "tp" in form("ittc", {"hs": hs, "t1": t1, "tp": tp}, ("hs",), ("hs", "t1"), ("hs", "tp")):
        t1 = positives(tp=tp)[0] * (0.8 * 691) ** 0.25 / math.tau
    if t1 is None:
        return model("ittc", power_law(_PHILLIPS * g**2, 3.11 / hs**2), hs=hs, g=g)
    (t1,) = positives(t1=t1)
    return model("ittc", power_law(173 * hs**2 / t1**4, 691 / t1**4), hs=hs, t1=t1)


def scott(
    *, hs: float, tp: float | None = None, te: float | None = None, tz: float | None = None
) -> Spectrum:
    """S(ω) = 0.214 Hs² exp(-√(d²/(0.065 (d + 0.26)))) for -0.26 < d = ω - ωp < 1.65.

    The constants are rounded (Hm0 is 1.0026 `hs`) and have units, so it is for full scale only.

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
    if tp is None or te is not None or tz is not None:
        return with_period(partial(scott, hs=hs), tp=tp, te=te, tz=tz)
    hs, tp = positives(hs=hs, tp=tp)
    checks.within("tp", tp, 0, 24)  # Beyond this the curve would reach below 0 Hz.
    return model("scott", Scott(math.tau * 0.214 * hs**2, 1 / tp), hs=hs, tp=tp)


def mitsuyasu(
    *,
    hs: float,
    ts: float | None = None,
    tp: float | None = None,
    te: float | None = None,
    tz: float | None = None,
) -> Spectrum:
    """Bretschneider–Mitsuyasu: S = 0.257 H² T^-4 f^-5 exp(-1.03 (Tf)^-4).

    Here `hs` is H1/3 (Hm0 is 0.999 of it) and `ts` is T1/3. Give `ts` or `tp` = 1.0496 `ts`.

    Args:
        hs: The significant wave height, in m.
        ts: The significant period T1/3, in s.
        tp: The peak period, in s.
        te: The energy period in s, in place of `tp`.
        tz: The mean zero-crossing period Tm02 in s, in place of `tp`.

    Returns:
        The `Spectrum`.

    Examples:
        >>> import wavecore as wc
        >>> round(wc.spectra.mitsuyasu(hs=4, ts=10).tp, 2)
        10.5
    """
    if te is not None or tz is not None:
        return with_period(partial(mitsuyasu, hs=hs), tp=tp, te=te, tz=tz, ts=ts)
    if "tp" in form("mitsuyasu", {"ts": ts, "tp": tp}, ("ts",), ("tp",)):
        ts = positives(tp=tp)[0] * (1.03 / 1.25) ** 0.25
    hs, ts = positives(hs=hs, ts=ts)
    omega = math.tau / ts
    return model("mitsuyasu", power_law(0.257 * hs**2 * omega**4, 1.03 * omega**4), hs=hs, ts=ts)


def liu(
    *,
    fetch: float,
    friction_velocity: float | None = None,
    wind_speed: float | None = None,
    g: float = GRAVITY,
) -> Spectrum:
    """S(ω) = 0.4 g² X^(-1/4) ω^-5 exp(-5500 (g/u*ω)^4 X^(-4/3)), with X = g·fetch/u*².

    Give u* or the wind U at 10 m, in m/s; then u* = U (U²/(g·fetch))^(1/3). The constants match
    another open implementation but are unchecked against Liu's paper.

    Args:
        fetch: The distance over which the wind has blown, in m.
        friction_velocity: The wind's friction velocity u*, in m/s.
        wind_speed: The wind speed at 10 m, in m/s.
        g: The acceleration of gravity, in m/s².

    Returns:
        The `Spectrum`.

    Examples:
        >>> round(liu(friction_velocity=0.918, fetch=100e3).hm0, 3)
        2.829
    """
    given = {"friction_velocity": friction_velocity, "wind_speed": wind_speed}
    fetch, g = positives(fetch=fetch, g=g)
    if "wind_speed" in form("liu", dict(given), ("friction_velocity",), ("wind_speed",)):
        (wind,) = positives(wind_speed=wind_speed)
        friction_velocity = wind * (wind**2 / (g * fetch)) ** (1 / 3)
    (friction,) = positives(friction_velocity=friction_velocity)
    reach = g * fetch / friction**2
    shape = power_law(0.4 * g**2 * reach**-0.25, 5500 * (g / friction) ** 4 * reach ** (-4 / 3))
    return model("liu", shape, friction_velocity=friction, fetch=fetch, g=g)


def neumann(*, wind_speed: float, g: float = GRAVITY) -> Spectrum:
    """S(ω) = (π/4) 3.05 ω^-6 exp(-2 (g/Uω)²).

    Sources print π/2 for squared amplitude; halving it to get variance is an inference.

    Args:
        wind_speed: In m/s.
        g: The acceleration of gravity, in m/s².

    Returns:
        The `Spectrum`.

    Examples:
        >>> round(neumann(wind_speed=15).hm0, 4)
        6.1404
    """
    wind, g = positives(wind_speed=wind_speed, g=g)
    shape = power_law(math.pi / 4 * 3.05, 2 * (g / wind) ** 2, 6.0, 2.0)
    return model("neumann", shape, wind_speed=wind, g=g)


def phillips(
    *,
    tp: float | None = None,
    te: float | None = None,
    tz: float | None = None,
    alpha: float = _PHILLIPS,
    g: float = GRAVITY,
) -> Spectrum:
    """The saturation range S(ω) = α g² ω^-5, cut off below the frequency 1/`tp`.

    Args:
        tp: The peak period, in s.
        te: The energy period in s, in place of `tp`.
        tz: The mean zero-crossing period Tm02 in s, in place of `tp`.
        alpha: Phillips's constant, which has no unit.
        g: The acceleration of gravity, in m/s².

    Returns:
        The `Spectrum`.

    Examples:
        >>> import wavecore as wc
        >>> round(wc.spectra.phillips(tp=10).hm0, 2)
        4.47
    """
    if tp is None or te is not None or tz is not None:
        return with_period(partial(phillips, alpha=alpha, g=g), tp=tp, te=te, tz=tz)
    tp, alpha, g = positives(tp=tp, alpha=alpha, g=g)
    level = math.tau * alpha * g**2 * (tp / math.tau) ** 5
    return model("phillips", Saturation(level, 1 / tp), tp=tp, alpha=alpha, g=g)
