#include "mode/variation.h"

#include <math.h>

/* Relative steps at which truncation and rounding are alike: 1e-10 in a first difference, 1e-8 in a second. */
static const double first_step = 1e-5, second_step = 2e-4;

static bool is_dispersive(const wg_medium *medium) {
    return wg_material_traits_of(medium->eps)->dispersive || wg_material_traits_of(medium->mu)->dispersive;
}

bool wg_vary_wavelength(const wg_space *space, wg_pool *pool, wg_variation *variation) {
    const wg_physics *physics = space->physics;
    bool *dispersive;
    if (!WG_TAKE(pool, dispersive, physics->patch_count))
        return false;
    for (int patch = 0; patch < physics->patch_count; patch++)
        dispersive[patch] = is_dispersive(&physics->media[patch]);
    *variation =
        (wg_variation){.kind = WG_BY_WAVELENGTH, .patches = dispersive, .step = first_step, .wide_step = second_step};
    for (int side = 0; side < 2; side++) {
        double sign = side ? 1 : -1;
        wg_neighbour *near = &variation->near[side], *wide = &variation->wide[side];
        near->grid = wide->grid = space->grid;
        if (!wg_physics_detune(physics, physics->wavelength * exp(sign * first_step), pool, &near->physics) ||
            !wg_physics_detune(physics, physics->wavelength * exp(sign * second_step), pool, &wide->physics))
            return false;
    }
    return true;
}

static void free_material(void *material) {
    wg_material_free(material);
}

static const wg_material *material_of_index(double complex index, wg_pool *pool) {
    const char *spec = wg_pool_print(pool, "eps:%.17g%+.17gi", creal(index * index), cimag(index * index));
    wg_material *material;
    return spec && wg_material_parse(spec, &material, NULL) == WGMODE_OK && wg_pool_adopt(pool, material, free_material)
               ? material
               : NULL;
}

bool wg_vary_index(const wg_space *space, const bool *patches, wg_pool *pool, wg_variation *variation) {
    const wg_physics *physics = space->physics;
    double least = INFINITY;
    for (int patch = 0; patch < physics->patch_count; patch++)
        if (patches[patch])
            least = fmin(least, sqrt(cabs(physics->fillings[patch].eps.at[0][0])));
    *variation = (wg_variation){.kind = WG_BY_INDEX, .patches = patches, .step = first_step * least};
    for (int side = 0; side < 2; side++) {
        wg_medium *media;
        if (!WG_COPY(pool, media, physics->media, physics->patch_count))
            return false;
        for (int patch = 0; patch < physics->patch_count; patch++) {
            double complex index = csqrt(physics->fillings[patch].eps.at[0][0]) + (side ? 1 : -1) * variation->step;
            if (patches[patch])
                media[patch].eps = material_of_index(index, pool);
            if (!media[patch].eps)
                return false;
        }
        wg_physics changed = *physics;
        changed.media = media;
        variation->near[side].grid = space->grid;
        if (!wg_physics_detune(&changed, physics->wavelength, pool, &variation->near[side].physics))
            return false;
    }
    return true;
}

bool wg_vary_shape(const wg_space *space, wg_root *const roots[2], double step, wg_pool *pool,
                   wg_variation *variation) {
    *variation = (wg_variation){.kind = WG_BY_SHAPE, .step = step};
    for (int side = 0; side < 2; side++) {
        wg_neighbour *near = &variation->near[side];
        near->grid = space->grid;
        near->grid.roots = roots[side];
        if (!wg_physics_detune(space->physics, space->physics->wavelength, pool, &near->physics))
            return false;
    }
    return true;
}

static bool neighbours_differ(const wg_variation *variation, const wg_grid *grid, int cell) {
    return variation->kind != WG_BY_RADIUS &&
           (!variation->patches || variation->patches[wg_root_of(grid, cell)->patch]);
}

bool wg_variation_is_uniform(const wg_variation *variation, const wg_space *space, int cell) {
    bool uniform = wg_physics_is_uniform(space->physics, &space->grid, cell);
    for (int side = 0; side < 2 && variation->kind == WG_BY_SHAPE; side++)
        uniform &= !wg_root_of(&variation->near[side].grid, cell)->bulges;
    return uniform;
}

/* sum += factor * weight * forms, where an entry with m indices along z has the weight [m], for P and for Q. */
WG_VECTORISED static void add_by_block(wg_forms *sum, const wg_pack *factor, const double weights[2][3],
                                       const wg_forms *forms) {
    sum->couples_z |= forms->couples_z;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) {
            int m = (i == 2) + (j == 2);
            if (m == 1 && !forms->couples_z)
                continue;
            sum->p[i][j] = wg_plus_times(sum->p[i][j], wg_scaled(weights[0][m], *factor), forms->p[i][j]);
            sum->q[i][j] = wg_plus_times(sum->q[i][j], wg_scaled(weights[1][m], *factor), forms->q[i][j]);
        }
}

static void add_multiple(wg_forms *sum, double factor, const wg_forms *forms) {
    const wg_pack spread = wg_spread(factor);
    add_by_block(sum, &spread, (const double[2][3]){{1, 1, 1}, {1, 1, 1}}, forms);
}

/* result += (ahead + sign * behind - (1 + sign) * middle) / divisor */
static void add_difference(const wg_neighbour pair[2], int cell, const double points[WG_LANES][3],
                           const wg_forms *middle, double sign, double divisor, wg_forms *result) {
    wg_point_pack behind, ahead;
    wg_physics_at_pack(&pair[0].physics, &pair[0].grid, cell, points, &behind);
    wg_physics_at_pack(&pair[1].physics, &pair[1].grid, cell, points, &ahead);
    add_multiple(&ahead.forms, sign, &behind.forms);
    add_multiple(&ahead.forms, -1 - sign, middle);
    add_multiple(result, 1 / divisor, &ahead.forms);
}

/* With fixed materials each entry goes as wavelength^m. The equation is divided by wavelength^2, which leaves its
 * roots alone and gives m = 0 to the curl term, the one that rounds worst. */
static void add_scaling(const wg_forms *forms, wg_forms *first, wg_forms *second) {
    static const double m[2][3] = {{-2, -1, 0}, {-2, -3, -4}}, squares[2][3] = {{4, 1, 0}, {4, 9, 16}};
    const wg_pack one = wg_spread(1), two = wg_spread(2);
    if (second) {
        add_by_block(second, &two, m, first);
        add_by_block(second, &one, squares, forms);
    }
    add_by_block(first, &one, m, forms);
}

void wg_variation_at(const wg_variation *variation, const wg_space *space, int cell, const double points[WG_LANES][3],
                     const wg_point_pack *at, wg_forms *first, wg_forms *second) {
    *first = (wg_forms){0};
    if (second)
        *second = (wg_forms){0};
    if (neighbours_differ(variation, &space->grid, cell)) {
        add_difference(variation->near, cell, points, &at->forms, -1, 2 * variation->step, first);
        if (second)
            add_difference(variation->wide, cell, points, &at->forms, 1, variation->wide_step * variation->wide_step,
                           second);
    }
    if (variation->kind == WG_BY_WAVELENGTH)
        add_scaling(&at->forms, first, second);
    if (variation->kind == WG_BY_RADIUS) {
        /* Each entry goes as a power of s = 1 + x / R, and d ln s / dR = -(s - 1) / (s R). */
        wg_pack rate =
            wg_scaled(-space->physics->curvature, wg_times(wg_minus(at->z_scale, wg_spread(1)), at->inverse_z_scale));
        add_by_block(first, &rate, (const double[2][3]){{-1, 0, 1}, {1, 0, -1}}, &at->forms);
    }
}

bool wg_variation_strayed(const wg_variation *variation, bool second) {
    const wg_neighbour *pair = second ? variation->wide : variation->near;
    return variation->kind != WG_BY_RADIUS &&
           (atomic_load(&pair[0].physics.stray->met) || atomic_load(&pair[1].physics.stray->met));
}
