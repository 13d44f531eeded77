"""The linear dispersion relation, ω² = g k tanh(kh)."""

from wavecore.dispersion._relation import group_velocity, phase_velocity, wavelength, wavenumber

__all__ = ["group_velocity", "phase_velocity", "wavelength", "wavenumber"]
