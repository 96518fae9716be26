/* Recovers the circles and ellipses that a mesh was drawn with. */
#include "mesh/chains.h"
#include "mesh/conic.h"

#include <string.h>

/* Points that a symmetric curve of another kind cannot put on a circle or an ellipse by chance; and the segments that
 * make an arc where nothing else says that there is a curve. */
enum { CIRCLE_POINTS = 5, ELLIPSE_POINTS = 7, DOZEN = 12, LISTED_RADII = 4 };
/* Changes of phase. Gmsh gives a circle seven segments or more, so a hexagon under one tag is no circle. */
static const double WIDEST_STEP = 1.75, WIDEST_DOUBTFUL_STEP = 0.93, WIDEST_SIDE = 2.4;
static const double LEAST_ELLIPSE = 1; /* any short piece of a smooth curve is close to an ellipse */

typedef struct {
    wg_conic conic;
    double misfit;
} arc;

typedef struct {
    wg_mesh_builder *builder;
    const wg_chain *chain;
    arc *arcs;
    int arc_count;
    int *cuts;           /* the links at which an arc may start or stop */
    double (*points)[2]; /* of the links that were last gathered */
    int point_count;     /* without the repeat that closes a loop */
    double tolerance;
    bool has_warned_of_chord;
} search;

/* ---- One stretch of links, from `first` to before `end` ---- */

static void gather(search *s, int first, int end) {
    const wg_link *links = s->chain->links;
    int count = 0;
    for (int k = first; k < end; k++) {
        const wg_link *link = &links[k];
        memcpy(s->points[count++], link->from, sizeof *s->points);
        for (int j = 1; link->drawn && j <= link->drawn->terms; j++) {
            double along = j / (link->drawn->terms + 1.0);
            wg_side_point point = link->reversed ? wg_bulge_point(link->drawn, link->to, link->from, 1 - along)
                                                 : wg_bulge_point(link->drawn, link->from, link->to, along);
            memcpy(s->points[count++], point.position, sizeof *s->points);
        }
    }
    memcpy(s->points[count], links[end - 1].to, sizeof *s->points);
    s->point_count = count + (links[end - 1].to != links[first].from);
    double size = 0;
    for (int k = 1; k <= count; k++)
        size = fmax(size, wg_squared_distance(s->points[0], s->points[k]));
    size = sqrt(size);
    /* So many points are no accident, even if single precision has left no trace in their digits. */
    s->tolerance = fmax(wg_mesh_builder_noise(s->builder, size), (count >= DOZEN ? 2e-7 : 1e-9) * size);
}

/* Whether the gathered points follow the conic in one direction, over `least_phase` or more. Sets the misfit. */
static bool follows(const search *s, int first, int end, double least_phase, arc *found) {
    const wg_conic *conic = &found->conic;
    found->misfit = 0;
    for (int k = 0; k < s->point_count; k++)
        found->misfit = fmax(found->misfit, wg_conic_distance(conic, s->points[k]));
    if (!(found->misfit <= s->tolerance))
        return false;
    double total = 0;
    for (int k = first, point = 0; k < end; k++) {
        const wg_link *link = &s->chain->links[k];
        double side = 0,
               widest = link->certain || link->drawn || !conic->is_circle ? WIDEST_STEP : WIDEST_DOUBTFUL_STEP;
        for (int j = 0; j <= (link->drawn ? link->drawn->terms : 0); j++, point++) {
            double step = wg_conic_step(conic, s->points[point], s->points[point + 1]);
            if (fabs(step) > widest || step * total < 0)
                return false;
            side += step;
            total += step;
        }
        if (fabs(side) > WIDEST_SIDE)
            return false;
    }
    return fabs(total) >= least_phase;
}

static bool fit_as(const search *s, int first, int end, bool circle, arc *found) {
    bool whole_curves = s->chain->links[first].certain && wg_chain_curve_end(s->chain, first) <= end &&
                        (first == 0 || wg_chain_curve_end(s->chain, first - 1) == first);
    return wg_conic_fit((const double(*)[2])s->points, s->point_count, circle, &found->conic) &&
           follows(s, first, end, circle || whole_curves ? 0 : LEAST_ELLIPSE, found);
}

/* A circle is preferred, unless an ellipse is far closer. */
static bool fit(search *s, int first, int end, arc *found) {
    gather(s, first, end);
    arc circle, ellipse;
    bool is_circle = s->point_count >= CIRCLE_POINTS && fit_as(s, first, end, true, &circle);
    bool is_exact = is_circle && circle.misfit < 1e-12 * circle.conic.radii[0];
    bool is_ellipse = !is_exact && s->point_count >= ELLIPSE_POINTS && fit_as(s, first, end, false, &ellipse);
    if (is_ellipse && (!is_circle || (s->point_count >= DOZEN && 100 * ellipse.misfit < circle.misfit)))
        *found = ellipse;
    else if (is_circle)
        *found = circle;
    return is_circle || is_ellipse;
}

static void assign(search *s, int first, int end, int index) {
    for (int k = first; k < end; k++)
        s->chain->links[k].arc = index;
}

static void accept(search *s, int first, int end, const arc *found) {
    s->arcs[s->arc_count] = *found;
    assign(s, first, end, s->arc_count++);
}

/* ---- Arcs between cuts ---- */

/* The last cut that an arc from cut `start` reaches; `start` if there is none. */
static int reach(search *s, int start, int last, int least_links, arc *found) {
    const int *cuts = s->cuts;
    int good = start, next = start + 1;
    for (bool decided = false; !decided; next++) {
        if (next > last)
            return good;
        if (cuts[next] - cuts[start] < least_links)
            continue;
        if (fit(s, cuts[start], cuts[next], found))
            good = next;
        decided = s->point_count >= ELLIPSE_POINTS;
    }
    if (good < next - 1)
        return good;
    for (int stride = 1; stride > 0;) /* strides that grow while they succeed */
        if (good + stride <= last && fit(s, cuts[start], cuts[good + stride], found)) {
            good += stride;
            stride *= 2;
        } else {
            stride /= 2;
        }
    return good;
}

/* Covers what it can of the links between cuts[0] and cuts[last] with arcs of `least_links` or more. */
static void cover(search *s, int last, int least_links) {
    arc found;
    /* All at once, as a fine ellipse needs; a straight link may lead into it at either end. */
    for (int trim = 0; trim < (least_links > 1 ? 4 : 1) && last > trim; trim++) {
        int first = s->cuts[trim % 2], end = s->cuts[last - trim / 2];
        if (end - first >= least_links && fit(s, first, end, &found)) {
            accept(s, first, end, &found);
            return;
        }
    }
    for (int start = 0; start < last;) {
        int stop = reach(s, start, last, least_links, &found);
        if (stop > start)
            accept(s, s->cuts[start], s->cuts[stop], &found);
        start = stop > start ? stop : start + 1;
    }
}

/* Curves that the file shows to be bent, each whole, and neighbours together. */
static void cover_bent_curves(search *s) {
    int last = 0;
    s->cuts[0] = 0;
    for (int first = 0, end; first < s->chain->count; first = end) {
        end = wg_chain_curve_end(s->chain, first);
        if (wg_chain_is_bent(s->builder, s->chain, first, end)) {
            s->cuts[++last] = end;
            continue;
        }
        cover(s, last, 1);
        last = 0;
        s->cuts[0] = end;
    }
    cover(s, last, 1);
}

/* In a mesh that has curved sides, a straight one is meant to be. */
static bool is_open_to_judgement(const search *s, const wg_link *link) {
    return link->arc < 0 && !link->certain && (link->drawn || !s->builder->mesh->drawn.bulges);
}

/* Runs that turn evenly, where the file names no curves or lumps them together. */
static void cover_even_runs(search *s) {
    const wg_chain *chain = s->chain;
    for (int first = 0, end; first < chain->count; first = end) {
        end = first + 1;
        if (!is_open_to_judgement(s, &chain->links[first]))
            continue;
        while (end < chain->count && is_open_to_judgement(s, &chain->links[end]) &&
               chain->links[end].curve == chain->links[first].curve &&
               wg_chain_is_smooth(s->builder, chain, end, WG_SHARPEST_TURN))
            end++;
        for (int k = first; k <= end; k++)
            s->cuts[k - first] = k;
        cover(s, end - first, DOZEN);
    }
}

/* ---- Curves with too few nodes to tell by themselves ---- */

static bool continues(search *s, int first, int end, const wg_link *neighbour) {
    if (!neighbour || neighbour->arc < 0)
        return false;
    arc same = s->arcs[neighbour->arc];
    if (!follows(s, first, end, 0, &same))
        return false;
    assign(s, first, end, neighbour->arc);
    return true;
}

static bool is_tangent(const search *s, const wg_conic *circle, const wg_link *line, const double *at) {
    if (!line || line->drawn || line->arc >= 0)
        return false;
    double along = (line->to[0] - line->from[0]) * (at[0] - circle->centre[0]) +
                   (line->to[1] - line->from[1]) * (at[1] - circle->centre[1]);
    return fabs(along) <= 10 * s->tolerance * (wg_link_length(line) + circle->radii[0]);
}

/* Such a curve may go on along its neighbour's arc, or be a fillet: a circle that touches the lines at both ends. */
static void cover_short_curves(search *s) {
    const wg_chain *chain = s->chain;
    for (int first = 0, end; first < chain->count; first = end) {
        end = wg_chain_curve_end(chain, first);
        if (chain->links[first].arc >= 0 || !wg_chain_is_bent(s->builder, chain, first, end))
            continue;
        const wg_link *before = wg_link_at(chain, first - 1), *after = wg_link_at(chain, end);
        arc fillet;
        gather(s, first, end);
        if (!continues(s, first, end, before) && !continues(s, first, end, after) &&
            fit_as(s, first, end, true, &fillet) && is_tangent(s, &fillet.conic, before, chain->links[first].from) &&
            is_tangent(s, &fillet.conic, after, chain->links[end - 1].to))
            accept(s, first, end, &fillet);
    }
}

/* A curve of one segment that bridges a gap in an arc may be more of the arc, or a flat. Nothing in a first-order mesh
 * tells which, so it stays straight. */
static void warn_of_chords(search *s) {
    wgmode_mesh *mesh = s->builder->mesh;
    for (int k = 0; !mesh->drawn.bulges && k < s->chain->count; k++) {
        const wg_link *link = &s->chain->links[k];
        const wg_link *before = wg_link_at(s->chain, k - 1), *after = wg_link_at(s->chain, k + 1);
        if (link->arc >= 0 || link->curve == WG_NO_CURVE || !before || !after || before->arc < 0 || after->arc < 0)
            continue;
        const wg_conic *conic = &s->arcs[before->arc].conic;
        gather(s, k, k + 1);
        if (fmax(wg_conic_distance(conic, link->to), wg_conic_distance(conic, after->to)) <= s->tolerance &&
            fabs(wg_conic_step(conic, link->from, link->to)) <= WIDEST_DOUBTFUL_STEP && !s->has_warned_of_chord) {
            wg_remark(&mesh->recovered.warnings, &mesh->pool,
                      "the curve from %s to %s has a single segment, and stays straight. If it is part of the arc "
                      "around it, give it two segments or mesh with gmsh -order 2",
                      wg_mesh_builder_place(s->builder, link->from).text,
                      wg_mesh_builder_place(s->builder, link->to).text);
            s->has_warned_of_chord = true;
        }
    }
}

/* ---- The whole ---- */

static bool store_bulges(const search *s, const wg_chains *chains) {
    wgmode_mesh *mesh = s->builder->mesh;
    int sides = 3 * mesh->triangle_count;
    if (!(mesh->drawn.bulges ? WG_COPY(&mesh->pool, mesh->recovered.bulges, mesh->drawn.bulges, sides)
                             : WG_TAKE(&mesh->pool, mesh->recovered.bulges, sides)))
        return false;
    for (const wg_chain *chain = chains->at; chain < chains->at + chains->count; chain++)
        for (const wg_link *link = chain->links; link < chain->links + chain->count; link++)
            if (link->arc >= 0 && !wg_conic_bulge(&s->arcs[link->arc].conic, link->reversed ? link->to : link->from,
                                                  link->reversed ? link->from : link->to, &mesh->pool,
                                                  &mesh->recovered.bulges[link->side]))
                return false;
    return true;
}

/* "radius 4.1 um, semi-axes 2 and 1 um": the first few that differ. Null if memory runs out. */
static const char *list_sizes(const search *s) {
    wg_pool *pool = &s->builder->scratch;
    const char *list = "";
    for (int k = 0, listed = 0; list && k < s->arc_count; k++) {
        const wg_conic *conic = &s->arcs[k].conic;
        const char *size = conic->is_circle
                               ? wg_pool_print(pool, "radius %g um", conic->radii[0])
                               : wg_pool_print(pool, "semi-axes %g and %g um", conic->radii[0], conic->radii[1]);
        if (!size)
            return NULL;
        if (strstr(list, size))
            continue;
        if (listed++ == LISTED_RADII)
            return wg_pool_print(pool, "%s, ...", list);
        list = wg_pool_print(pool, "%s%s%s", list, *list ? ", " : "", size);
    }
    return list;
}

static bool announce(const search *s) {
    wgmode_mesh *mesh = s->builder->mesh;
    const char *sizes = list_sizes(s);
    if (!sizes)
        return false;
    wg_remark(&mesh->recovered.notes, &mesh->pool,
              "recovered %d exact arc%s from the mesh's nodes (%s); --no-curves takes the mesh as it is", s->arc_count,
              s->arc_count == 1 ? "" : "s", sizes);
    double misfit = 0;
    for (int k = 0; k < s->arc_count; k++)
        if (s->arcs[k].misfit > 1e-9 * s->arcs[k].conic.radii[1])
            misfit = fmax(misfit, s->arcs[k].misfit);
    if (misfit > 0)
        wg_remark(&mesh->recovered.notes, &mesh->pool,
                  "the nodes miss the arcs by up to %.0e um, which the error estimate does not count: for more "
                  "digits, save the mesh with more",
                  misfit);
    return true;
}

wgmode_status wg_recover_arcs(wg_mesh_builder *builder) {
    wgmode_mesh *mesh = builder->mesh;
    wg_chains chains;
    search s = {.builder = builder};
    if (!wg_find_chains(builder, &chains))
        return WG_NO_MEMORY(builder->error);
    size_t points = 1;
    for (const wg_chain *chain = chains.at; chain < chains.at + chains.count; chain++)
        for (int k = 0; k < chain->count; k++)
            points += 1 + (size_t)(chain->links[k].drawn ? chain->links[k].drawn->terms : 0);
    if (!WG_TAKE(&builder->scratch, s.points, points) || !WG_TAKE(&builder->scratch, s.arcs, chains.link_count) ||
        !WG_TAKE(&builder->scratch, s.cuts, chains.link_count + 1))
        return WG_NO_MEMORY(builder->error);
    wg_remark_on_curves(builder, &chains, false);
    for (s.chain = chains.at; s.chain < chains.at + chains.count; s.chain++) {
        cover_bent_curves(&s);
        cover_short_curves(&s);
        cover_even_runs(&s);
        warn_of_chords(&s);
    }
    mesh->recovered.bulges = mesh->drawn.bulges;
    if (s.arc_count > 0 && (!store_bulges(&s, &chains) || !announce(&s)))
        return WG_NO_MEMORY(builder->error);
    wg_remark_on_curves(builder, &chains, true);
    return WGMODE_OK;
}
