#include "sweep/stretch.h"

#include "base/error.h"
#include "guide/parameters.h"
#include "mode/inherit.h"
#include "sweep/model.h"

#include <math.h>
#include <string.h>

enum { SHORTEST_SPAN = 12, MATERIAL_NODES = 12, MOST_NEW_GRIDS = 4, TREND = 4 };
/* A point that is solved already serves as the next anchor if its doubt is this part of the greatest. */
static const double good_enough = 0.25;

typedef struct {
    const wg_stretch *job;
    wg_pool pool;
    wgmode_options options;
    const double *x;          /* [count]: the wavelengths */
    const wg_anchor **solved; /* [count], or null */
    wgmode_result *seed;      /* the last sound result, whose grid the next solve takes */
    int grid;                 /* its number */
    wg_layout layout;         /* without the indices that are swept; it may have no media */
    int solves_left;
} coverer;

static wgmode_status solve(coverer *c, int place, wgmode_error *error) {
    const wg_stretch *job = c->job;
    wgmode_parameter parameters[WGMODE_MAX_AXES];
    wg_points_values(job->points, job->first + place, parameters);
    wg_posed posed;
    wg_anchor *anchor;
    wgmode_result *result = NULL;
    c->options.previous = c->seed;
    c->solves_left--;
    if (wg_model_pose(job->model, &c->options, parameters, job->points->axis_count, &posed, NULL) == WGMODE_OK)
        wg_solve_on_same_grid(posed.guide, &posed.options, &result, NULL);
    wgmode_status status = result ? job->keep_point(job->context, job->first + place, result, error) : WGMODE_OK;
    if (status == WGMODE_OK && !(WG_TAKE(&c->pool, anchor, 1) && wg_anchor_take(result, &c->pool, anchor)))
        status = WG_NO_MEMORY(error);
    if (status == WGMODE_OK)
        c->solved[place] = anchor;
    if (status != WGMODE_OK || !result || !anchor->is_sound) {
        wgmode_result_free(result);
        return status;
    }
    c->grid += !c->seed || !wg_same_final_grid(c->seed, result);
    anchor->grid = c->grid;
    wgmode_result_free(c->seed);
    c->seed = result;
    return WGMODE_OK;
}

/* A swept index keeps the imaginary part of its region's material at each wavelength, so that material is checked. */
static void find_materials(coverer *c) {
    const wg_points *points = c->job->points;
    wgmode_parameter parameters[WGMODE_MAX_AXES];
    wg_points_values(points, c->job->first, parameters);
    int count = 0;
    for (int k = 0; k < points->axis_count - 1; k++)
        if (wg_parameter_kind_of(parameters[k].name) != WG_BY_INDEX)
            parameters[count++] = parameters[k];
    wg_posed posed;
    if (count == points->axis_count - 1 ||
        wg_model_pose(c->job->model, &c->options, parameters, count, &posed, NULL) != WGMODE_OK ||
        wg_layout_resolve(posed.guide, c->seed->options.wavelength_um, &c->pool, &c->layout, NULL) != WGMODE_OK)
        c->layout.media = NULL;
}

static wg_misfit misfit_between(const coverer *c, const wg_nodes *nodes, int first, int last) {
    const wg_physics *physics = &c->seed->physics;
    const wg_materials materials = {c->layout.media ? c->layout.media : physics->media, physics->patch_count,
                                    &c->seed->drawn};
    return wg_misfit_of(&materials, nodes, c->x + first + 1, last - first - 1);
}

static bool materials_are_smooth(const coverer *c, int first, int last, double rigour) {
    wg_nodes nodes = {0};
    wg_nodes_add(&nodes, c->x[first]);
    wg_nodes_add(&nodes, c->x[last]);
    while (nodes.count < MATERIAL_NODES && nodes.count <= (last - first) / 2)
        wg_nodes_add(&nodes, c->x[wg_nodes_weakest(&nodes, c->x, first, last)]);
    wg_misfit misfit = misfit_between(c, &nodes, first, last);
    misfit.slope *= rigour;
    return wg_misfit_is_slight(misfit, &c->options);
}

/* The last point up to which they are, such as that before a table's next row. A piece that ran a little over a kink
 * would need many anchors, so more is asked of it than of a span, unless no piece would then be left. */
static int reach_of_materials(const coverer *c, int first) {
    int smooth = first + SHORTEST_SPAN - 1, rough = c->job->count - 1;
    if (smooth >= rough || materials_are_smooth(c, first, rough, 100))
        return rough;
    if (!materials_are_smooth(c, first, smooth, 1))
        return first;
    const double rigour = materials_are_smooth(c, first, smooth, 100) ? 100 : 1;
    for (rough++; rough - smooth > 1;) {
        const int middle = (smooth + rough) / 2;
        *(materials_are_smooth(c, first, middle, rigour) ? &smooth : &rough) = middle;
    }
    return smooth;
}

/* With a guess, the list holds all modes within some distance of it. Another mode could pass through that range between
 * two solved points, unless it would have to be faster than d(neff^2)/d(wavelength) = 2 (top - neff^2) / wavelength. */
static bool may_hide_a_mode(const coverer *c, int a, int b) {
    if (!c->options.has_guess || c->options.modes == WGMODE_ALL_MODES)
        return false;
    const double complex guess = wg_complex(c->options.guess.re, c->options.guess.im), target = guess * guess;
    double way = 0, speed = 0;
    for (int end = 0; end < 2; end++) {
        const wg_anchor *anchor = c->solved[end ? b : a];
        double radius = 0;
        for (const wgmode_mode *mode = anchor->modes; mode < anchor->modes + anchor->mode_count; mode++) {
            const double complex neff = wg_complex(mode->neff.re, mode->neff.im);
            radius = fmax(radius, cabs(neff * neff - target));
            speed = fmax(speed, fabs(mode->neff.re * (mode->group_index - mode->neff.re)));
        }
        way += radius;
        speed = fmax(speed, anchor->top - creal(target));
    }
    return 2 * speed * fabs(log(c->x[a] / c->x[b])) > way;
}

/* Ends the piece before the first change of the modes. Gives a point to solve so as to find that, or -1. */
static int seek_change(const coverer *c, int first, int *last) {
    if (!c->solved[first] || !c->solved[*last])
        return c->solved[first] ? *last : first;
    for (int a = first, b = first + 1; b <= *last; b++) {
        if (!c->solved[b])
            continue;
        if (!wg_anchors_are_alike(c->solved[a], c->solved[b])) {
            if (b > a + 1)
                return (a + b) / 2;
            *last = a;
        }
        a = b;
    }
    return -1;
}

static int seek_hidden_mode(const coverer *c, int first, int last) {
    for (int a = first, b = first + 1; b <= last; b++) {
        if (c->solved[b] && b > a + 1 && may_hide_a_mode(c, a, b))
            return (a + b) / 2;
        a = c->solved[b] ? b : a;
    }
    return -1;
}

static bool is_current(const coverer *c, int place) {
    return c->solved[place] && c->solved[place]->grid == c->grid;
}

/* The ends come first. */
static int next_anchor(const coverer *c, const wg_nodes *nodes, int first, int last) {
    if (nodes->count < 2)
        return nodes->count == 0 ? first : last;
    int best = wg_nodes_weakest(nodes, c->x, first, last);
    double least = good_enough * wg_nodes_doubt(nodes, c->x[best]);
    for (int place = first; place <= last; place++)
        if (is_current(c, place) && wg_nodes_doubt(nodes, c->x[place]) > least) {
            best = place;
            least = wg_nodes_doubt(nodes, c->x[place]);
        }
    return best;
}

/* Whether the errors, which fall geometrically, will need more anchors than there can be. */
static bool is_hopeless(const double *excesses, int count, int most) {
    if (count < WG_FEWEST_ANCHORS + TREND || count == most)
        return count == most;
    const double gain = log(excesses[count - TREND] / excesses[count]) / TREND;
    return !(log(excesses[count]) < gain * (most + 2 - count));
}

typedef struct {
    int wanted;   /* a point to solve next, or -1 */
    bool is_kept; /* if neither, the piece is too long */
} verdict;

static wgmode_status try_span(coverer *c, int first, wg_span *span, verdict *found, wgmode_error *error) {
    const int last = first + span->count - 1;
    wg_pool pool = {0};
    span->misfit = misfit_between(c, &span->nodes, first, last);
    wgmode_status status = wg_span_fit(span, &pool) ? WGMODE_OK : WG_NO_MEMORY(error);
    if (status == WGMODE_OK && span->excess <= 1 && wg_misfit_is_slight(span->misfit, &c->options)) {
        found->wanted = span->suspect >= 0 ? first + span->suspect : seek_hidden_mode(c, first, last);
        found->is_kept = found->wanted < 0;
    }
    if (found->is_kept)
        status = c->job->keep_span(c->job->context, c->job->first + first, span, c->seed, error);
    wg_pool_release(&pool);
    return status;
}

/* Adds anchors for as long as they are solved. Those that an earlier call has tried are not tried again. */
static wgmode_status judge_piece(coverer *c, int first, int last, double *excesses, verdict *found,
                                 wgmode_error *error) {
    wg_span span = {.count = last - first + 1,
                    .wavelengths = c->x + first,
                    .solved = c->solved + first,
                    .tolerance = c->options.tolerance,
                    .bend_radius_um = c->seed->options.bend_radius_um};
    const int most = span.count * 2 / 3 < WG_MOST_NODES ? span.count * 2 / 3 : WG_MOST_NODES;
    *found = (verdict){.wanted = -1};
    for (int count = 1; count <= most; count++) {
        const int place = next_anchor(c, &span.nodes, first, last);
        if (!is_current(c, place)) {
            found->wanted = place;
            break;
        }
        span.places[count - 1] = place - first;
        wg_nodes_add(&span.nodes, c->x[place]);
        if (count < WG_FEWEST_ANCHORS || excesses[count] > 1)
            continue;
        WG_TRY(try_span(c, first, &span, found, error));
        excesses[count] = span.excess;
        if (found->is_kept || found->wanted >= 0 || (span.excess > 1 && is_hopeless(excesses, count, most)))
            break;
    }
    return WGMODE_OK;
}

/* The solved point nearest to the middle, if it is near enough. */
static int place_to_split(const coverer *c, int first, int last) {
    const int middle = (first + last) / 2;
    for (int distance = 0; distance <= (last - first) / 6; distance++)
        if (c->solved[middle + distance] || c->solved[middle - distance])
            return c->solved[middle + distance] ? middle + distance : middle - distance;
    return middle;
}

/* Shortens the piece until it is a span, or not worth one. */
static wgmode_status cover_piece(coverer *c, int first, int *last, wgmode_error *error) {
    double excesses[WG_MOST_NODES + 1] = {0}; /* by the count of anchors */
    for (int first_grid = c->grid; *last - first + 1 >= SHORTEST_SPAN && c->solves_left > 0;) {
        const int former_last = *last, former_grid = c->grid;
        verdict found = {.wanted = seek_change(c, first, last)};
        if (found.wanted < 0 && *last == former_last) {
            if (!c->solved[first]->is_sound)
                break;
            if (c->grid - first_grid <= MOST_NEW_GRIDS)
                WG_TRY(judge_piece(c, first, *last, excesses, &found, error));
            if (found.is_kept) {
                c->solves_left += (*last - first) / 2;
                break;
            }
            if (found.wanted < 0)
                *last = place_to_split(c, first, *last);
        }
        if (found.wanted >= 0)
            WG_TRY(solve(c, found.wanted, error));
        if (*last != former_last)
            first_grid = c->grid;
        if (*last != former_last || c->grid != former_grid)
            memset(excesses, 0, sizeof excesses);
    }
    return WGMODE_OK;
}

/* The longest wavelength comes first: its modes reach furthest, so its grid and PML are the most likely to serve all.
 */
static wgmode_status cover(coverer *c, wgmode_error *error) {
    const int count = c->job->count, longest = c->x[0] > c->x[1] ? 0 : count - 1;
    const int starts[3] = {longest, count - 1 - longest, count / 2};
    for (int k = 0; k < 3 && !c->seed; k++)
        WG_TRY(solve(c, starts[k], error));
    if (!c->seed)
        return WGMODE_OK;
    find_materials(c);
    for (int first = 0, last; first < count && c->solves_left > 0; first = last + 1) {
        last = reach_of_materials(c, first);
        WG_TRY(cover_piece(c, first, &last, error));
    }
    return c->pool.failed ? WG_NO_MEMORY(error) : WGMODE_OK;
}

bool wg_points_allow_spans(const wg_points *points) {
    const wgmode_axis *axis = &points->axes[points->axis_count - 1];
    bool allowed = wg_parameter_kind_of(axis->name) == WG_BY_WAVELENGTH && axis->count >= WG_SHORTEST_STRETCH;
    for (int k = 1; allowed && k < axis->count; k++)
        allowed = (axis->values[k] - axis->values[k - 1]) * (axis->values[1] - axis->values[0]) > 0;
    return allowed;
}

wgmode_status wg_stretch_cover(const wg_stretch *stretch, wgmode_error *error) {
    const wg_points *points = stretch->points;
    const int axis = points->axis_count - 1;
    /* These solves follow one another, while those that are left can be shared out. So a search in vain is cut short.
     */
    coverer c = {.job = stretch,
                 .options = *stretch->options,
                 .x = points->axes[axis].values + wg_points_place(points, stretch->first, axis),
                 .solves_left = 32 + stretch->count / 4};
    c.solved = (const wg_anchor **)wg_pool_take(&c.pool, (size_t)stretch->count, sizeof(void *));
    const wgmode_status status = c.solved ? cover(&c, error) : WG_NO_MEMORY(error);
    wgmode_result_free(c.seed);
    wg_pool_release(&c.pool);
    return status;
}
