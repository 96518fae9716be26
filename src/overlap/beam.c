/* Overlaps with a Gaussian beam at its waist. */
#include "element/quadrature.h"
#include "overlap/integrals.h"
#include "overlap/pieces.h"

#include <math.h>

enum { DEEPEST_SPLIT = 30, RULES = 2 };
/* In radii of the waist. At the reach the field is below 1e-15 of its peak. */
static const double reach = 6, largest_part = 1;

typedef struct {
    wg_party *sides;
    const double *centre;
    double radii[2];
    wg_trace peaks[2];
    int cell, image;
    int sizes[RULES];
    double points[RULES][WG_MAX_GAUSS * WG_MAX_GAUSS][3], weights[RULES][WG_MAX_GAUSS * WG_MAX_GAUSS];
    wg_cross_sums sums[RULES];
} illumination;

static double polarisation_size(const wgmode_beam *beam) {
    const wgmode_complex *p = beam->polarisation;
    return hypot(hypot(p[0].re, p[0].im), hypot(p[1].re, p[1].im));
}

bool wg_party_open_beam(wg_party *party, const wgmode_beam *beam, wg_pool *pool) {
    *party = (wg_party){.count = polarisation_size(beam) > 0 ? 1 : 2};
    if (!WG_TAKE(pool, party->right, party->count) || !WG_TAKE(pool, party->own, party->count))
        return false;
    party->left = party->right;
    for (int k = 0; k < party->count; k++)
        party->own[k] = (wg_own_integrals){.power = 1, .intensity = 1 / beam->index};
    return true;
}

/* H = n z x E, and the power is n |E|^2 pi wx wy / 2. */
static wg_trace peak_of(const wgmode_beam *beam, int field) {
    const double size = polarisation_size(beam);
    const double amplitude = sqrt(8 / (M_PI * beam->index * beam->diameter_um[0] * beam->diameter_um[1]));
    double complex E[2];
    for (int i = 0; i < 2; i++)
        E[i] = amplitude * (size > 0 ? wg_complex(beam->polarisation[i].re, beam->polarisation[i].im) / size
                                     : (double)(i == field));
    return (wg_trace){{E[0], E[1]}, {-beam->index * E[1], beam->index * E[0]}};
}

/* From the beam's centre, in radii. */
static void scaled_place(const illumination *light, const double point[3], double place[2]) {
    wg_place at = wg_grid_place(wg_party_grid(light->sides), light->cell, point);
    wg_image_point(&light->sides->result->physics.symmetry.images[light->image], at.position);
    for (int i = 0; i < 2; i++)
        place[i] = (at.position[i] - light->centre[i]) / light->radii[i];
}

static void add_part(illumination *light, const double part[3][3], double share, int rule) {
    wg_party *sides = light->sides;
    for (int k = 0; k < light->sizes[rule] * light->sizes[rule]; k++) {
        double point[3], place[2];
        wg_blend(part, light->points[rule][k], point);
        scaled_place(light, point, place);
        const double fall = exp(-place[0] * place[0] - place[1] * place[1]);
        for (int field = 0; field < sides[1].count; field++) {
            const wg_trace *peak = &light->peaks[field];
            sides[1].right[field] =
                (wg_trace){{fall * peak->E[0], fall * peak->E[1]}, {fall * peak->H[0], fall * peak->H[1]}};
        }
        const double complex area = share * light->weights[rule][k] * wg_party_visit(sides, light->cell, point);
        wg_party_reflect(sides, light->image);
        wg_cross_add(&light->sums[rule], sides, area, true);
    }
}

/* Quarters a part of a cell until it is small against the waist, or out of reach. */
// NOLINTNEXTLINE(misc-no-recursion): at most DEEPEST_SPLIT deep
static void cover(illumination *light, const double part[3][3], int depth) {
    double smaller[3][3], middle[2], place[2], radius = 0;
    wg_blend(part, (const double[]){1.0 / 3, 1.0 / 3, 1.0 / 3}, smaller[0]);
    scaled_place(light, smaller[0], middle);
    wg_quarter(part, 3, smaller);
    for (int k = 0; k < 6; k++) {
        scaled_place(light, k < 3 ? part[k] : smaller[k - 3], place);
        radius = fmax(radius, hypot(place[0] - middle[0], place[1] - middle[1]));
    }
    if (!(hypot(middle[0], middle[1]) < reach + 1.2 * radius))
        return;
    if (2 * radius <= largest_part || depth == DEEPEST_SPLIT) {
        for (int rule = 0; rule < RULES; rule++)
            add_part(light, part, ldexp(1, -2 * depth), rule);
        return;
    }
    for (int which = 0; which < 4; which++) {
        wg_quarter(part, which, smaller);
        cover(light, (const double(*)[3])smaller, depth + 1);
    }
}

bool wg_integrate_beam(wg_party sides[2], const wgmode_beam *beam, const double offset[2], wg_pool *pool,
                       wg_cross_sums *sums, double *error) {
    static const double whole[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    illumination *light;
    if (!WG_TAKE(pool, light, 1) || !wg_cross_open(&light->sums[0], sides, pool))
        return false;
    light->sides = sides;
    light->centre = offset;
    light->sums[1] = *sums;
    for (int k = 0; k < 2; k++) {
        light->radii[k] = beam->diameter_um[k] / 2;
        light->peaks[k] = peak_of(beam, k);
    }
    for (int rule = 0; rule < RULES; rule++) {
        light->sizes[rule] = sides->result->stage->space.max_order / 2 + 4 + 2 * rule;
        wg_triangle_rule(light->sizes[rule], light->points[rule], light->weights[rule]);
    }
    const wg_grid *grid = wg_party_grid(sides);
    for (light->image = 0; light->image < sides->result->physics.symmetry.image_count; light->image++)
        for (light->cell = 0; light->cell < grid->cell_count; light->cell++)
            if (!wg_root_of(grid, light->cell)->offsets)
                cover(light, whole, 0);
    *error = wg_cross_distance(&light->sums[0], sums, sides);
    return true;
}
