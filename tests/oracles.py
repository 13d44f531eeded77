"""Slow, obvious versions of every fast path. Nothing here imports wavecore."""

import itertools
import math
from fractions import Fraction
from itertools import pairwise

import numpy as np
from scipy import integrate, optimize

G = 9.80665


def wavenumber(f, depth=math.inf, g=G):
    deep = (2 * math.pi * f) ** 2 / g
    if f == 0 or deep * depth > 30:
        return deep
    top = 2 * (deep + math.sqrt(deep / depth))
    return optimize.brentq(
        lambda k: k * math.tanh(k * depth) - deep, 0, top, xtol=1e-300, rtol=1e-15
    )


def philox(counter, key):
    (a, b, c, d), (k0, k1) = counter, key
    for _ in range(10):
        hi0, lo0 = divmod(0xD2511F53 * a, 2**32)
        hi1, lo1 = divmod(0xCD9E8D57 * c, 2**32)
        a, b, c, d = hi1 ^ b ^ k0, lo1, hi0 ^ d ^ k1, lo0
        k0, k1 = (k0 + 0x9E3779B9) % 2**32, (k1 + 0xBB67AE85) % 2**32
    return a, b, c, d


def word(seed, purpose, realization, j):
    """The documented address of a draw, as an unsigned word."""
    stream, block = purpose << 56 | realization, j // 4 % 2**64
    counter = block % 2**32, block >> 32, stream % 2**32, stream >> 32
    return philox(counter, (seed % 2**32, seed >> 32))[j % 4]


def uniform(bits):
    return ((bits + 2**31) % 2**32 + 0.5) / 2**32


def normal(seed, realization, j):
    radius, angle = (word(seed, 4, realization, j // 2 * 2 + i) for i in range(2))
    turn = (math.sin if j % 2 else math.cos)(2 * math.pi * angle / 2**32)
    return math.sqrt(-2 * math.log(uniform(radius))) * turn


def moment(density, order, marks):
    edges = [1e-4, *marks, 10, 1e3, 1e6]
    return sum(
        integrate.quad(
            lambda u: density(math.exp(u)) * math.exp(u * (order + 1)),
            math.log(a),
            math.log(b),
            epsabs=1e-14,
            epsrel=1e-11,
            limit=300,
        )[0]
        for a, b in pairwise(edges)
    )


def surface(frequency, amplitude, phase, direction, depth, t, x=0.0, y=0.0):
    """The sum of cosines at one time and place, with f·t reduced in exact arithmetic."""
    total = 0.0
    for f, a, p, angle in np.broadcast(frequency, amplitude, phase, np.radians(direction)):
        along = x * math.cos(angle) + y * math.sin(angle)
        delay = wavenumber(f, depth) * along if along else 0.0
        total += a * math.cos(2 * math.pi * float(Fraction(f) * Fraction(t) % 1) - delay + p)
    return total


def record(density, n, dt, seed, realization=0, rayleigh=False, x=0.0, depth=math.inf):
    t, eta = np.arange(n) * dt, np.zeros(n)
    for j in range(1, (n + 1) // 2):
        f = j / (n * dt)
        a = math.sqrt(2 * density(f) / (n * dt))
        if rayleigh:
            a *= math.sqrt(-math.log(uniform(word(seed, 1, realization, j))))
        phase = 2 * math.pi * word(seed, 0, realization, j) / 2**32
        eta += a * np.cos(2 * math.pi * f * t - wavenumber(f, depth) * x + phase)
    return eta


def waves(x, dt):
    """Start, period, crest and trough of each up-crossing wave."""
    ups, side = [], 0
    for i, value in enumerate(x):
        if value > 0 and side < 0:
            ups.append(i)
        side = value or side
    times = [dt * (i - x[i] / (x[i] - x[i - 1])) for i in ups]
    rows = [
        (start, stop - start, max(x[a:b]), min(x[a:b]))
        for (a, b), (start, stop) in zip(pairwise(ups), pairwise(times), strict=True)
    ]
    return np.reshape(rows, (-1, 4)).T


def forecast_equations(lines, sensors, target, dt, ages, leads, noise, depth=math.inf):
    """The normal equations, over (age, sensor), for waves (frequency, direction, variance)."""
    f, direction, variance = lines
    k = np.array([wavenumber(each, depth) for each in f]) * np.exp(1j * np.radians(direction))

    def rows(places):
        phase = np.array([2 * np.pi * f * t - k.real * x - k.imag * y for t, (x, y) in places])
        return np.hstack([np.cos(phase), np.sin(phase)]) * np.sqrt(np.r_[variance, variance])

    past = rows([(-age * dt, place) for age in range(ages) for place in sensors])
    future = rows([(lead * dt, target) for lead in range(leads)])
    return past @ past.T + noise**2 * variance.sum() * np.eye(len(past)), past @ future.T


def levy_index(x, orthogonal=False, taper=False, detrend=False, bins=None):
    x, i = np.array(x, np.longdouble), np.arange(len(x))
    x = (x - x.mean()).astype(float)
    if detrend:
        x -= np.polyval(np.polyfit(i, x, 1), i)
    if taper:
        x *= np.sin(np.pi * i / len(x)) ** 2
    bins = np.arange(1, (len(x) + 1) // 2) if bins is None else bins
    points = np.log([bins, np.abs(np.fft.fft(x)[bins]) ** 2])
    if not orthogonal:
        return -2 / np.polyfit(*points, 1)[0]
    run, rise = np.linalg.svd(points.T - points.mean(axis=1), full_matrices=False)[2][0]
    return -2 * run / rise


def _openfast_rows(path):
    """Header lines come first and each has a word that is no number; the rest is float32."""

    def numbers(line):
        try:
            return [np.float32(word) for word in line.replace(",", " ").split()]
        except ValueError:
            return None

    rows = [numbers(line) for line in path.read_text().splitlines()]
    body = rows[next(i for i, row in enumerate(rows) if row is not None) :]
    assert all(body), "a blank line or a comment among the numbers"
    return np.array(body)


def _product_of_small_factors(n):
    """The smallest number from n up whose prime factors are 23 or less."""
    rest = n
    for factor in range(2, 24):
        while rest % factor == 0:
            rest //= factor
    return n if rest == 1 else _product_of_small_factors(n + 1)


def openfast_elevation(path, settings, x=0.0, y=0.0):
    """WaveMod 5: pad to a count that it likes, and move each harmonic to the place."""
    t, eta = _openfast_rows(path).T
    dt = settings["WaveDT"]
    assert t[0] == 0 and abs(dt - float(t[-1]) / (len(t) - 1)) <= 0.001
    assert settings["WaveTMax"] <= float(t[-1]), "rejected: the file is too short"
    n = 2 * _product_of_small_factors(math.ceil(math.ceil(settings["WaveTMax"] / dt) / 2))
    spectrum, f = np.fft.rfft(eta[:n].astype(float), n), np.fft.rfftfreq(n, dt)
    kept = (2 * np.pi * f >= settings["WvLowCOff"]) & (2 * np.pi * f <= settings["WvHiCOff"])
    spectrum[[0, -1]] = 0
    angle = math.radians(settings["WaveDir"])
    if along := x * math.cos(angle) + y * math.sin(angle):
        water = settings.get("WtrDpth", math.inf), settings["Gravity"]
        spectrum *= np.exp([-1j * along * wavenumber(each, *water) for each in f])
    return np.fft.irfft(spectrum * kept)


def openfast_accepts(omega, duration):
    """WaveMod 7's check that each frequency is a whole number of bins."""
    ratio = np.float32(omega) / np.float32(float(np.float32(2 * math.pi)) / duration)
    return np.abs(ratio - np.round(ratio)) <= np.float32(0.001)


def openfast_steps(path, settings):
    """The number of steps that WaveMod 7 makes in WaveTMax."""
    step = float(np.float32(2 * math.pi / settings["WaveTMax"]))
    highest = round(float(_openfast_rows(path)[:, 0].max()) / step)
    asked = math.ceil(2 * math.pi / (settings["WaveDT"] * step))
    return 2 * _product_of_small_factors(max(highest + 1, asked))


def openfast_components(path, settings, t, x=0.0, y=0.0):
    """WaveMod 7: each row goes into the bin of its frequency."""
    omega, height, heading, phase = _openfast_rows(path).T
    bins = np.round(omega * (settings["WaveTMax"] / (2 * math.pi))).astype(float)
    assert openfast_accepts(omega, settings["WaveTMax"]).all() and len(set(bins)) == len(bins)
    assert settings["WvLowCOff"] <= omega.min() and omega.max() <= settings["WvHiCOff"]
    given = (
        bins / settings["WaveTMax"],
        height / 2.0,
        np.radians(phase, dtype=float),
        heading.astype(float),
    )
    return np.array([surface(*given, settings.get("WtrDpth", math.inf), each, x, y) for each in t])


def wecsim_elevation(table, t):
    return np.interp(t, *table.T, right=np.nan)


def wecsim_surface(table, t, bem_range=(0, math.inf)):
    omega = 2 * np.pi * table[:, 0]
    f, density, phase = table[(omega >= bem_range[0]) & (omega <= bem_range[1])].T
    width = np.r_[f[1] - f[0], (f[2:] - f[:-2]) / 2, f[-1] - f[-2]]
    return np.cos(2 * np.pi * np.outer(t, f) + phase) @ np.sqrt(2 * density * width)


def wavenumber_on_current(f, along, depth=math.inf, g=G):
    """The first root of ω = σ + kU, found by scanning; NaN if there is none."""

    def misfit(k):
        return np.sqrt(g * k * np.tanh(k * depth)) + k * along - 2 * math.pi * f

    grid = np.geomspace(1e-6, 1e4, 20001)
    if not (crossed := np.flatnonzero(misfit(grid) > 0)).size:
        return math.nan
    return optimize.brentq(misfit, *grid[crossed[0] - 1 :][:2], xtol=1e-300, rtol=1e-15)


def second_order(
    f, a, phase, direction, h, t, x=0.0, y=0.0, z=0.0, current=(0, 0), rho=1025, top=math.inf
):
    """The second-order part of each quantity by the double sum, without the terms from `top` Hz up.

    The potential is differentiated term by term.
    """
    h, heading = min(h, 1e5), np.exp(1j * np.radians(direction)) * np.ones(len(f))
    along = (heading.conj() * complex(*current)).real
    solve = wavenumber_on_current if any(current) else lambda f, _, h: wavenumber(f, h)
    k = np.array([solve(*each, h) for each in zip(f, along, strict=True)])
    w, kappa = 2 * np.pi * f - k * along, k * heading
    psi = 2 * np.pi * f * t - kappa.real * x - kappa.imag * y + phase

    def profiles(k):
        up, down = np.exp(k * z), np.exp(-k * (z + 2 * h))
        return (up + down) / (1 + np.exp(-2 * k * h)), (up - down) / (1 + np.exp(-2 * k * h))

    cosh, sinh = profiles(k)
    flow = (
        np.sum(G * a / w * kappa * cosh * np.cos(psi)),
        np.sum(G * a / w * k * sinh * np.sin(psi)),
    )
    total = dict.fromkeys(("eta", "sx", "sy", "u", "v", "w", "ax", "ay", "az"), 0.0)
    total["p"] = -rho / 2 * (abs(flow[0]) ** 2 + flow[1] ** 2)
    i, j = (each.ravel() for each in np.indices((len(f), len(f))))
    for s in (1, -1):
        kept = ((i != j) | (s == 1)) & (np.abs(f[i] + s * f[j]) < top)
        m, n = i[kept], j[kept]
        omega, vector, angle = w[m] + s * w[n], kappa[m] + s * kappa[n], psi[m] + s * psi[n]
        size, e = np.abs(vector), (G**2 * k**2 - w**4) / w
        q = (G**2 * (kappa[m] * kappa[n].conj()).real / (w[m] * w[n]) - s * w[m] * w[n]) / 2
        p = (q * omega + (e[m] + s * e[n]) / 4) / (G * size * np.tanh(size * h) - omega**2)
        level = ((w[m] ** 2 + w[n] ** 2) / 4 - q / 2 - p * omega) / G
        cos, sin = a[m] * a[n] * np.cos(angle), a[m] * a[n] * np.sin(angle)
        cosh, sinh = profiles(size)
        terms = {"eta": level * cos, "p": -rho * p * omega * cosh * cos}
        terms |= {"w": p * size * sinh * sin, "az": p * size * sinh * omega * cos}
        for part, (slope, speed, rate) in (
            (vector.real, ("sx", "u", "ax")),
            (vector.imag, ("sy", "v", "ay")),
        ):
            terms[slope], terms[speed] = level * part * sin, -p * part * cosh * cos
            terms[rate] = p * part * cosh * omega * sin
        for name, values in terms.items():
            total[name] += values.sum()
    return total


def rainflow(series):
    """ASTM E1049-85, 5.4.4, step by step: (range, mean, count) in the order found."""
    distinct = [value for value, _ in itertools.groupby(series)]
    inner = [
        b
        for a, b, c in zip(distinct, distinct[1:], distinct[2:], strict=False)
        if (a < b) != (b < c)
    ]
    held, found = [], []
    for point in [series[0], *inner, series[-1]]:
        held.append(point)
        while len(held) >= 3 and abs(held[-1] - held[-2]) >= abs(held[-2] - held[-3]):
            a, b = held[-3:-1]
            found.append((abs(a - b), (a + b) / 2, 0.5 if len(held) == 3 else 1.0))
            held = held[1:] if len(held) == 3 else held[:-3] + held[-1:]
    return found + [(abs(a - b), (a + b) / 2, 0.5) for a, b in itertools.pairwise(held)]


def dysthe(amplitudes, period, mean, distance, steps, g=G):
    """Deep water, by split steps and the midpoint rule: z = Σ amplitudes[j] e^(2πi j t/period)."""
    n, w0 = amplitudes.size, 2 * np.pi * mean
    w, beat = 2 * np.pi * np.arange(n) / period, 2 * np.pi * np.abs(np.fft.fftfreq(n, period / n))
    free, k0, h = (w >= 0.45 * w0) & (w <= 2.2 * w0), w0**2 / g, distance / steps
    half, beat = np.exp(-0.5j * h * w**2 / g), np.minimum(beat, w0)

    def change(c):
        z, rate = n * np.fft.ifft(c), n * np.fft.ifft(1j * (w - w0) * c)
        power = np.abs(z) ** 2
        flow = np.fft.ifft(beat / (1 - beat / (2 * w0)) * np.fft.fft(power)).real
        terms = 8 * power * rate + 2 * z**2 * rate.conj() - 2j * z * flow
        return free * np.fft.fft(k0**3 * (1j * power * z + terms / w0)) / n

    c = amplitudes * free
    for _ in range(steps):
        c = c * half
        c = (c + h * change(c + h / 2 * change(c))) * half
    return c
