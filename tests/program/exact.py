"""Exact modes of slabs, bent slabs and step-index fibres. Lengths are in um."""

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import newton
from scipy.special import h1vp, hankel1, jn_zeros, jv, jvp

K0 = 2 * np.pi / 1.55


def lines(*stops, cells=1):
    """Grid lines with `cells` equal steps from each stop to the next."""
    return np.interp(np.arange((len(stops) - 1) * cells + 1) / cells, range(len(stops)), stops)


def outgoing(square):
    """The root that travels or decays outwards."""
    root = np.sqrt(square + 0j)
    return root if root.real + root.imag > 0 else -root


def root_near(function, start):
    return newton(function, complex(start), x1=start * (1 + 1e-6) + 1e-9j, tol=1e-14, maxiter=200)


def slab_neff(eps, thicknesses, start, tm=False):
    """By transfer matrices. `eps` runs from one half-space through the films to the other."""

    def mismatch(neff):
        k = [K0 * outgoing(e - neff**2) for e in eps]
        y = [wave / e if tm else wave for wave, e in zip(k, eps, strict=True)]
        field, flux = 1, -1j * y[0]
        for wave, admittance, thickness in zip(k[1:-1], y[1:-1], thicknesses, strict=True):
            c, s = np.cos(wave * thickness), np.sin(wave * thickness)
            field, flux = c * field + s / admittance * flux, c * flux - s * admittance * field
        return flux - 1j * y[-1] * field

    return root_near(mismatch, start)


def rod_neff(core, clad, radius, order, start):
    """A guided or leaky mode of a round core, from the two permittivities."""

    def mismatch(neff):
        u, w = (K0 * radius * outgoing(e - neff**2) for e in (core, clad))
        inner, outer = jvp(order, u) / (u * jv(order, u)), h1vp(order, w) / (w * hankel1(order, w))
        return (inner - outer) * (core * inner - clad * outer) - (order * neff * (1 / u**2 - 1 / w**2)) ** 2

    return root_near(mismatch, start)


def guided_count(core, clad, v):
    """Vector modes of a step-index fibre of those indices, from their cut-offs."""
    count = 2 + 2 * np.sum(jn_zeros(0, 50) < v) + 2 * np.sum(jn_zeros(1, 50) < v)
    u = np.linspace(0.5, v, 4000)
    for order in range(1, int(v) + 3):
        count += 2 * np.sum(jn_zeros(order, 50) < v)
        if order > 1:
            hybrid = ((core / clad) ** 2 + 1) * (order - 1) * jv(order - 1, u) - u * jv(order, u)
            count += 2 * np.sum(np.diff(np.sign(hybrid)) != 0)
    return int(count)


def bent_slab_neff(indices, width, radius, start, tm=False):
    """The outer face lies at `radius`, to which neff refers. The field is J inside and H1 outside, of complex order.

    SciPy has no such orders, so Bessel's equation is integrated: outwards from deep inside, and inwards along a ray in
    the complex plane on which H1 decays.
    """

    def carry(state, neff, index, begin, end):
        def slope(t, y):
            r, weight = begin + t * (end - begin), index**2 if tm else 1
            return (end - begin) * np.array(
                [weight * y[1] / r, K0**2 * ((neff * radius) ** 2 / r - index**2 * r) * y[0] / weight]
            )

        return solve_ivp(slope, (0, 1), np.array(state, complex), "DOP853", rtol=1e-11, atol=1e-30).y[:, -1]

    def mismatch(neff):
        face = radius - width
        inside = carry(carry([1, 1], neff, indices[0], max(face - 7, face / 4), face), neff, indices[1], face, radius)
        outside = carry([1, 1], neff, indices[2], radius + 16 * np.exp(0.8j), radius)
        return inside[1] / inside[0] - outside[1] / outside[0]

    return newton(mismatch, complex(start), x1=start + 1e-5j, tol=1e-12)
