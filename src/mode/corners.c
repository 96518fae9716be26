#include "mode/corners.h"

#include <math.h>
#include <stdlib.h>

enum { MAX_SECTORS = 32, ELECTRIC = 0, MAGNETIC = 1 };
/* Meshes saved with few digits bend a straight line by about this much. */
static const double angle_noise = 1e-6;
/* An imaginary exponent grows as -log|1 + eps1 / eps2|. This reaches within 1e-7 of opposite values, at a right angle.
 */
static const double imaginary_limit = 12;

/* One material round a vertex. For each static potential an anisotropic one counts as isotropic, at another angle. */
typedef struct {
    int patch;
    wg_tensor eps, mu; /* at the vertex */
    double angle;
    double scaled_angles[2], constants[2];
} sector;

typedef struct {
    int count;
    sector sectors[MAX_SECTORS];
    bool closed, electric_ends[2];
} fan;

/* To rounding, since a graded core may meet its cladding without a step. */
static bool same_filling(const sector *a, const sector *b) {
    for (int i = 0; i < 3 && a->patch != b->patch; i++)
        for (int j = 0; j < 3; j++)
            if (cabs(a->eps.at[i][j] - b->eps.at[i][j]) > 1e-12 * cabs(a->eps.at[i][i]) ||
                cabs(a->mu.at[i][j] - b->mu.at[i][j]) > 1e-12 * cabs(a->mu.at[i][i]))
                return false;
    return true;
}

/* The angle from a to b after the map by T^(-1/2), which turns div(T grad u) into the Laplacian. */
static double scaled_angle(const wg_tensor *tensor, const double a[2], const double b[2], double *constant) {
    double xx = cabs(tensor->at[0][0]), yy = cabs(tensor->at[1][1]), sign = creal(tensor->at[0][0]) < 0 ? -1 : 1;
    double xy = sign * creal(tensor->at[0][1] + tensor->at[1][0]) / 2,
           root = sqrt(fmax(xx * yy - xy * xy, 1e-6 * xx * yy));
    *constant = sign * root;
    return atan2(root * (a[0] * b[1] - a[1] * b[0]),
                 yy * a[0] * b[0] + xx * a[1] * b[1] - xy * (a[0] * b[1] + a[1] * b[0]));
}

static sector sector_at(const wg_physics *physics, const wg_grid *grid, int side) {
    int k = side % 3;
    wg_place at = wg_grid_place(grid, side / 3, (const double[]){k == 0, k == 1, k == 2});
    double a[2], b[2];
    for (int i = 0; i < 2; i++) {
        const double corners[3] = {0, creal(at.jacobian[i][0]), creal(at.jacobian[i][1])};
        a[i] = corners[(k + 1) % 3] - corners[k];
        b[i] = corners[(k + 2) % 3] - corners[k];
    }
    wg_filling filling = wg_filling_in(physics, grid, side / 3, (const double[]){k == 0, k == 1, k == 2});
    sector s = {.patch = wg_root_of(grid, side / 3)->patch,
                .eps = filling.eps,
                .mu = filling.mu,
                .angle = atan2(a[0] * b[1] - a[1] * b[0], a[0] * b[0] + a[1] * b[1])};
    s.scaled_angles[ELECTRIC] = scaled_angle(&s.eps, a, b, &s.constants[ELECTRIC]);
    s.scaled_angles[MAGNETIC] = scaled_angle(&s.mu, a, b, &s.constants[MAGNETIC]);
    return s;
}

static void widen(sector *s, const sector *by) {
    s->angle += by->angle;
    for (int k = 0; k < 2; k++)
        s->scaled_angles[k] += by->scaled_angles[k];
}

/* Counter-clockwise round the vertex where `first` starts. */
static void collect_fan(const wg_physics *physics, const wg_grid *grid, int first, fan *f) {
    f->count = 0;
    f->closed = grid->across[first] >= 0;
    f->electric_ends[0] = grid->marks[first] != WG_SIDE_PMC;
    int side = first;
    do {
        sector s = sector_at(physics, grid, side);
        if (f->count == MAX_SECTORS || (f->count > 0 && same_filling(&s, &f->sectors[f->count - 1])))
            widen(&f->sectors[f->count - 1], &s);
        else
            f->sectors[f->count++] = s;
        int arriving = wg_next_side(wg_next_side(side));
        f->electric_ends[1] = grid->marks[arriving] != WG_SIDE_PMC;
        side = grid->across[arriving];
    } while (side >= 0 && side != first);
    if (f->closed && f->count > 1 && same_filling(&f->sectors[0], &f->sectors[f->count - 1]))
        widen(&f->sectors[0], &f->sectors[--f->count]);
}

/* Zero at an exponent. (u, c du/dtheta / exponent) passes through each sector by a rotation; for an imaginary exponent
 * the cosine and the sine are hyperbolic. */
static double mismatch(const fan *f, int potential, double exponent, bool imaginary) {
    double t[2][2] = {{1, 0}, {0, 1}};
    for (int k = 0; k < f->count; k++) {
        double phase = exponent * f->sectors[k].scaled_angles[potential], constant = f->sectors[k].constants[potential];
        double cosine = imaginary ? cosh(phase) : cos(phase), sine = imaginary ? sinh(phase) : sin(phase);
        for (int j = 0; j < 2; j++) {
            double u = t[0][j], flux = t[1][j];
            t[0][j] = cosine * u + sine * flux / constant;
            t[1][j] = (imaginary ? 1 : -1) * sine * constant * u + cosine * flux;
        }
    }
    if (f->closed)
        return t[0][0] + t[1][1] - 2;
    bool fixed_start = f->electric_ends[0] == (potential == ELECTRIC),
         fixed_end = f->electric_ends[1] == (potential == ELECTRIC);
    return t[!fixed_end][fixed_start];
}

/* The first change of sign on a grid up to `limit`, or else the limit. */
static double first_root(const fan *f, int potential, double limit, bool imaginary) {
    enum { STEPS = 50 };
    double first = mismatch(f, potential, 1e-3, imaginary);
    for (int k = 1; k < STEPS; k++)
        if (mismatch(f, potential, limit * k / STEPS, imaginary) * first < 0)
            return limit * (k - 0.5) / STEPS;
    return limit;
}

static bool all_angles_are(const fan *f, double angle) {
    for (int k = 0; k < f->count; k++)
        if (fabs(f->sectors[k].angle - angle) > angle_noise)
            return false;
    return true;
}

static double exponent_of(const fan *f) {
    bool like_ends = f->electric_ends[0] == f->electric_ends[1];
    if (f->closed ? f->count == 1 || (f->count == 2 && all_angles_are(f, M_PI))
                  : f->count == 2 && like_ends && all_angles_are(f, M_PI / 2))
        return INFINITY;
    double lowest = INFINITY;
    for (int potential = 0; potential < 2; potential++) {
        if (f->count == 1) {
            double exponent = (like_ends ? M_PI : M_PI / 2) / f->sectors[0].scaled_angles[potential];
            if (fabs(exponent - round(exponent)) > angle_noise * exponent && exponent < 2.5)
                lowest = fmin(lowest, exponent);
            continue;
        }
        bool changes_sign = false;
        for (int k = 1; k < f->count; k++)
            changes_sign |= f->sectors[k].constants[potential] * f->sectors[0].constants[potential] < 0;
        if (changes_sign && first_root(f, potential, imaginary_limit, true) < imaginary_limit)
            return wg_critical_exponent;
        lowest = fmin(lowest, fmax(first_root(f, potential, 1, false), 2 * wg_critical_exponent));
    }
    return lowest;
}

bool wg_corner_exponents(const wg_physics *physics, const wg_grid *grid, double *exponents) {
    /* A side that starts at the vertex, on a wall if there is one, else on an interface; plus one. */
    int *start_of = calloc((size_t)grid->vertex_count, sizeof *start_of);
    if (!start_of)
        return false;
    for (int side = 0; side < 3 * grid->cell_count; side++) {
        int *start = &start_of[grid->vertex_of[side]], other = grid->across[side];
        if (other < 0 || (*start == 0 && wg_root_of(grid, side / 3)->patch != wg_root_of(grid, other / 3)->patch))
            *start = side + 1;
    }
    for (int vertex = 0; vertex < grid->vertex_count; vertex++) {
        exponents[vertex] = INFINITY;
        if (start_of[vertex] == 0)
            continue;
        fan f;
        collect_fan(physics, grid, start_of[vertex] - 1, &f);
        exponents[vertex] = exponent_of(&f);
    }
    free(start_of);
    return true;
}
