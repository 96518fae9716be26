"""MPB as a peer. It has no PML, and its only walls are periodic. A round window becomes the square about it."""

import subprocess

from peer import Answer, answer
from problems import Box, Disc, Problem, Region


def bounds(shape: Box | Disc) -> str:
    if isinstance(shape, Disc):
        return f"{2 * shape.radius} {2 * shape.radius}"
    return f"{shape.right - shape.left} {shape.top - shape.bottom}"


def material(region: Region) -> str:
    return "(make dielectric-anisotropic (epsilon-diag {} {} {}))".format(*region.permittivity)


def solid(region: Region) -> str:
    shape = region.shape
    if isinstance(shape, Disc):
        form = f"cylinder (center {shape.x} {shape.y}) (radius {shape.radius}) (height infinity)"
    else:
        centre = f"{(shape.left + shape.right) / 2} {(shape.bottom + shape.top) / 2}"
        form = f"block (center {centre}) (size {bounds(shape)} infinity)"
    return f"(make {form} (material {material(region)}))"


def solve(problem: Problem, resolution: float, tolerance: float) -> Answer:
    """MPB finds the frequency of a wavenumber, so `find-k` inverts it by Newton's method."""
    frequency = 1 / problem.wavelength
    highest = max(region.index for region in problem.regions)
    script = f"""
        (set! geometry-lattice (make lattice (size {bounds(problem.window)} no-size)))
        (set! default-material {material(problem.regions[0])})
        (set! geometry (list {" ".join(map(solid, problem.regions[1:]))}))
        (set! resolution {resolution})
        (set! tolerance {tolerance})
        (set! deterministic? true)
        (set! output-epsilon (lambda () #t))
        (define wall (get-internal-real-time))
        (define cpu (get-internal-run-time))
        (define found (find-k NO-PARITY {frequency} 1 {len(problem.neff)} (vector3 0 0 1) {10 * tolerance}
                              {problem.guess * frequency} {frequency} {highest * frequency}))
        (define (since now then) (exact->inexact (/ (- now then) internal-time-units-per-second)))
        (print "answer " (since (get-internal-real-time) wall) " " (since (get-internal-run-time) cpu))
        (for-each (lambda (k) (print " " k)) found)
    """
    done = subprocess.run(["mpb", "/dev/stdin"], input=script, stdout=subprocess.PIPE, encoding="utf-8", check=True)
    wall, cpu, *wavenumbers = map(float, done.stdout.split("answer ")[1].splitlines()[0].split())
    return answer([k / frequency for k in wavenumbers], wall, cpu)
