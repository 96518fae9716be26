#include "assemble/grading.h"

#include "base/dense.h"
#include "base/error.h"

#include <math.h>

enum { SAMPLES = 20000, LEAST_DIVISIONS = 4, MAX_CLIMB = 400, SIGN_COUNT = 6 };

/* A pole or a zero shows as growth by this factor on the way from the nearest sample. */
static const double unbounded = 1e7;

typedef struct {
    int cell;
    double point[3], height;
} summit;

typedef struct {
    summit summits[2]; /* where the tensors are largest, and where their inverses are */
    bool has_gain;
} patch_record;

static wgmode_status refuse(const wg_physics *physics, int patch, const double position[2], const char *fault,
                            wgmode_error *error) {
    const wg_medium *medium = &physics->media[patch];
    const wg_material *material = wg_material_traits_of(medium->eps)->graded ? medium->eps : medium->mu;
    wg_filling filling;
    const wg_material *faulty = wg_filling_of(medium, physics->field, physics->wavelength, position, &filling);
    if (faulty) {
        material = faulty;
        fault = wg_material_try(faulty, physics->wavelength, position, &filling.eps);
    }
    return WG_FAIL(error, WGMODE_BAD_INPUT, "at x = %.6g, y = %.6g um, '%.300s' %s", position[0], position[1],
                   wg_material_text(material), fault);
}

static wgmode_status refuse_at(const wg_physics *physics, const wg_grid *grid, int cell, const double point[3],
                               const char *fault, wgmode_error *error) {
    return refuse(physics, wg_root_of(grid, cell)->patch, wg_grid_place(grid, cell, point).position, fault, error);
}

wgmode_status wg_grading_verdict(const wg_physics *physics, wgmode_error *error) {
    const wg_stray *stray = physics->stray;
    return atomic_load(&stray->met) ? refuse(physics, stray->patch, stray->position, "cannot be used", error)
                                    : WGMODE_OK;
}

static double height_of(const wg_filling *filling, bool inverse) {
    double sum = 0;
    for (int which = 0; which < 2; which++) {
        const wg_tensor *own = which ? &filling->mu : &filling->eps;
        wg_tensor tensor = inverse ? wg_tensor_inverse(own) : *own;
        for (int k = 0; k < 9; k++)
            sum += wg_abs2(tensor.at[k / 3][k % 3]);
    }
    return sqrt(sum);
}

/* A real diagonal entry that has both signs in one cell passes through zero or infinity there. */
static bool changes_sign(const wg_filling *filling, int signs[SIGN_COUNT]) {
    bool changes = false;
    for (int k = 0; k < SIGN_COUNT; k++) {
        double complex entry = (k < 3 ? &filling->eps : &filling->mu)->at[k % 3][k % 3];
        signs[k] |= cimag(entry) != 0 ? 0 : creal(entry) > 0 ? 1 : 2;
        changes |= signs[k] == 3;
    }
    return changes;
}

static wgmode_status sample_cell(wg_physics *physics, const wg_grid *grid, int cell, int divisions,
                                 patch_record *record, wgmode_error *error) {
    int signs[SIGN_COUNT] = {0};
    for (int i = 0; i <= divisions; i++)
        for (int j = 0; i + j <= divisions; j++) {
            summit here = {
                cell, {(double)i / divisions, (double)j / divisions, (double)(divisions - i - j) / divisions}, 0};
            wg_filling filling = wg_filling_in(physics, grid, cell, here.point);
            WG_TRY(wg_grading_verdict(physics, error));
            if (i == 0 || j == 0 || i + j == divisions) {
                wg_physics_admit(physics, &filling);
                continue;
            }
            if (changes_sign(&filling, signs))
                return refuse_at(physics, grid, cell, here.point,
                                 "changes sign without loss, so it is singular nearby; add loss or draw an interface",
                                 error);
            wg_physics_admit(physics, &filling);
            record->has_gain |= wg_has_gain(&filling.eps) || wg_has_gain(&filling.mu);
            for (int inverse = 0; inverse < 2; inverse++) {
                here.height = height_of(&filling, inverse);
                if (here.height > record->summits[inverse].height)
                    record->summits[inverse] = here;
            }
        }
    return WGMODE_OK;
}

/* A pattern search within the cell, for what lies between the samples. */
static wgmode_status climb(wg_physics *physics, const wg_grid *grid, summit best, bool inverse, wgmode_error *error) {
    double limit = unbounded * best.height, step = 0.25;
    for (int round = 0; round < MAX_CLIMB && step > 1e-14; round++) {
        summit start = best;
        for (int move = 0; move < 6; move++) {
            summit next = start;
            int from = move % 3, to = (from + 1 + move / 3) % 3;
            double shift = fmin(step, next.point[from]);
            next.point[from] -= shift;
            next.point[to] += shift;
            wg_filling filling = wg_filling_in(physics, grid, best.cell, next.point);
            WG_TRY(wg_grading_verdict(physics, error));
            wg_physics_admit(physics, &filling);
            next.height = height_of(&filling, inverse);
            if (next.height > best.height)
                best = next;
        }
        if (best.height > limit)
            return refuse_at(physics, grid, best.cell, best.point,
                             inverse ? "falls to zero, and a material must have an inverse" : "grows without bound",
                             error);
        if (best.height == start.height)
            step /= 2;
    }
    return WGMODE_OK;
}

wgmode_status wg_grading_survey(wg_physics *physics, const wg_grid *grid, wg_pool *pool, wg_remarks *notes,
                                wgmode_error *error) {
    patch_record *records;
    if (!WG_TAKE(pool, records, physics->patch_count))
        return WG_NO_MEMORY(error);
    int divisions = LEAST_DIVISIONS + (int)sqrt((double)SAMPLES / grid->cell_count);
    for (int cell = 0; cell < grid->cell_count; cell++) {
        int patch = wg_root_of(grid, cell)->patch;
        if (physics->fillings[patch].graded)
            WG_TRY(sample_cell(physics, grid, cell, divisions, &records[patch], error));
    }
    for (int patch = 0; patch < physics->patch_count; patch++) {
        for (int inverse = 0; inverse < 2 && records[patch].summits[inverse].height > 0; inverse++)
            WG_TRY(climb(physics, grid, records[patch].summits[inverse], inverse, error));
        if (records[patch].has_gain)
            wg_remark_on_gain(notes, pool, "medium", physics->media[patch].eps);
    }
    return WGMODE_OK;
}
