/* By Hadamard's formula, a wall that moves outwards by dn shifts beta by dn int (d' . P d - v' . Q v) ds / slope, up to
 * the sign. The integrand falls as exp(-2 kappa n), with kappa^2 = beta^2 - level, so the whole way counts 1 / 2 kappa.
 */
#include "mode/window_error.h"

#include "mode/view.h"

#include <math.h>
#include <string.h>

static const double safety = 1.6;
/* Walls along and across E pull opposite ways. The formula is too rough to trust all of that cancellation. */
static const double uncancelled_share = 0.08;

typedef struct {
    double complex net;
    double gross; /* the same sum, of moduli */
} pull;

/* Times k0, as all lengths here. */
static double window_size(const wg_space *space) {
    double low[2] = {INFINITY, INFINITY}, high[2] = {-INFINITY, -INFINITY};
    for (int root = 0; root < space->grid.root_count; root++)
        for (int k = 0; k < 6; k++) {
            double coordinate = space->grid.roots[root].corners[k / 2][k % 2];
            low[k % 2] = coordinate < low[k % 2] ? coordinate : low[k % 2];
            high[k % 2] = coordinate > high[k % 2] ? coordinate : high[k % 2];
        }
    return space->physics->k0 * fmax(high[0] - low[0], high[1] - low[1]);
}

WG_VECTORISED static double complex side_integral(const wg_view *view, int side, int mode) {
    static const double steps[3][2] = {{1, 0}, {-1, 1}, {0, -1}}; /* of L1 and L2 along each side */
    const double *step = steps[side % 3];
    int count = view->table->point_count / 3;
    double complex sum = 0;
    for (int point = side % 3 * count; point < (side % 3 + 1) * count; point++) {
        int pack = point / WG_LANES, lane = point % WG_LANES;
        const wg_point_pack *at = wg_view_points(view, pack);
        wg_states x = wg_view_states(view, view->right, pack, mode), y = wg_view_states(view, view->left, pack, mode);
        wg_states flux = wg_fluxes(&at->forms, &x);
        wg_pack density = wg_times(at->inverse_determinant, wg_tested(&y, &flux));
        double square = 0;
        for (int i = 0; i < 2; i++)
            square +=
                wg_abs2(wg_lane(&at->jacobian[i][0], lane) * step[0] + wg_lane(&at->jacobian[i][1], lane) * step[1]);
        sum += view->table->weights[point] * sqrt(square) * wg_lane(&density, lane);
    }
    return sum;
}

/* At cut-off kappa vanishes, and the field falls off over the size of the window instead. Where it does not decay,
 * 1 / kappa brings the first box mode about up to the level. */
static void add_side(const wg_view *view, int side, double level, double size, pull *pulls) {
    for (int mode = 0; mode < view->fields->count; mode++) {
        double complex beta = view->fields->beta[mode], integral = side_integral(view, side, mode);
        double excess = creal(beta * beta) - level, kappa = sqrt(fabs(excess));
        double reach = fmin((excess > 0 ? 0.5 : 1) / kappa, size);
        pulls[mode].net += reach * integral;
        pulls[mode].gross += reach * cabs(integral);
    }
}

bool wg_window_errors(const wg_fields *fields, const wg_balance *balances, const wg_cladding *cladding,
                      double *errors) {
    const wg_space *space = fields->space;
    if (fields->count == 0)
        return true;
    wg_pool pool = {0};
    wg_view view;
    pull *pulls = NULL;
    bool done = wg_view_open(&view, fields, &pool) && WG_TAKE(&pool, pulls, fields->count), has_window = false;
    double size = window_size(space);
    for (int side = 0; done && side < 3 * space->grid.cell_count; side++)
        if (space->grid.marks[side] == WG_SIDE_WINDOW) {
            has_window = true;
            wg_view_visit(&view, side / 3, WG_RULE_SIDES);
            add_side(&view, side, wg_cladding_beyond(cladding, space->physics, &space->grid, side), size, pulls);
        }
    for (int mode = 0; done && mode < fields->count; mode++) {
        double shift = fmax(cabs(pulls[mode].net), uncancelled_share * pulls[mode].gross);
        errors[mode] = has_window ? safety * shift / cabs(balances[mode].slope) : NAN;
    }
    wg_pool_release(&pool);
    return done;
}

void wg_warn_of_window(const wgmode_mode *modes, int count, wg_remarks *warnings, wg_pool *pool) {
    int first = -1, affected = 0;
    for (int mode = count - 1; mode >= 0; mode--)
        if (modes[mode].window_error > modes[mode].neff_error && modes[mode].window_error > 1e-12) {
            first = mode;
            affected++;
        }
    if (affected == 0)
        return;
    const char *others = affected > 1 ? wg_pool_print(pool, " (and of %d more)", affected - 1) : "";
    const char *cure = modes[first].kind == WGMODE_KIND_GUIDED
                           ? "Draw a larger window"
                           : "It is a mode of the window: if it should be guided, draw a larger one";
    if (others)
        wg_remark(warnings, pool,
                  "the field of mode %d%s reaches the edge of the window, which shifts its neff by about %.0e, more "
                  "than the mesh does. %s. If the walls are real, give --walls pec",
                  first, others, modes[first].window_error, cure);
}

bool wg_is_window_warning(const char *text) {
    return strstr(text, "the field of mode ") == text && strstr(text, " reaches the edge of the window, ");
}

void wg_rewarn_of_window(const wgmode_mode *modes, int count, const char *const *others, int other_count,
                         wg_remarks *warnings, wg_pool *pool) {
    warnings->count = 0;
    for (int k = 0; k < other_count && k < WG_MAX_REMARKS; k++)
        if (!wg_is_window_warning(others[k]))
            warnings->texts[warnings->count++] = others[k];
    wg_warn_of_window(modes, count, warnings, pool);
}
