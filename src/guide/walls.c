/* Walls: naming them, and from those names to the boundary condition on each side of a triangle. */
#include "base/error.h"
#include "guide/guide.h"
#include "guide/names.h"

#include <math.h>

/* Relative to the mesh's extent. It allows for coordinates that were stored in single precision. */
static const double box_tolerance = 2e-7;

bool wg_lies_on_box(const wgmode_guide *guide, int side, wg_box_side box_side) {
    const wgmode_mesh *mesh = guide->mesh;
    if (mesh->across[side] >= 0)
        return false;
    int axis = box_side == WG_LEFT || box_side == WG_RIGHT ? 0 : 1;
    const double *start = wg_side_position(mesh, side, 0), *end = wg_side_position(mesh, side, 1);
    double distance = fmax(fabs(start[axis] - guide->box[box_side]), fabs(end[axis] - guide->box[box_side]));
    /* The second test keeps out a tiny edge that leaves the box's side at a corner. */
    return distance <= box_tolerance * wg_guide_extent(guide) &&
           fabs(end[axis] - start[axis]) < fabs(end[1 - axis] - start[1 - axis]);
}

bool wg_has_box_side(const wgmode_guide *guide, wg_box_side box_side) {
    for (int side = 0; side < 3 * guide->mesh->triangle_count; side++)
        if (wg_lies_on_box(guide, side, box_side))
            return true;
    return false;
}

static wgmode_status set_box_wall(wgmode_guide *guide, wg_box_side box_side, wgmode_wall wall, wgmode_error *error) {
    if (!wg_has_box_side(guide, box_side))
        return WG_FAIL(
            error, WGMODE_BAD_INPUT,
            "the mesh's outline has no straight %s side along an axis; name the wall with a Physical Curve, or "
            "set all outer edges with --walls",
            wg_box_side_names[box_side]);
    guide->box_walls[box_side] = wall;
    return WGMODE_OK;
}

static wgmode_status check_curve(const wgmode_mesh *mesh, const wg_mesh_curve *curve, wgmode_wall wall,
                                 wgmode_error *error) {
    for (int k = 0; wall != WGMODE_WALL_PEC && k < curve->side_count; k++)
        if (mesh->across[curve->sides[k]] >= 0)
            return WG_FAIL(
                error, WGMODE_BAD_INPUT,
                "curve '%.200s' runs inside the mesh, where only a PEC sheet can be; for another wall there, "
                "let the mesh end at it",
                curve->name);
    return WGMODE_OK;
}

wgmode_status wgmode_guide_set_wall(wgmode_guide *guide, const char *curve, wgmode_wall wall, wgmode_error *error) {
    if (!guide || wall < WGMODE_WALL_PEC || wall > WGMODE_WALL_OPEN)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "a wall needs a guide, and one of the kinds in wgmode_wall");
    if (!curve) {
        guide->other_walls = wall;
        return WGMODE_OK;
    }
    const wgmode_mesh *mesh = guide->mesh;
    int found = wg_find_label(guide->curve_labels, mesh->curve_count, curve);
    for (int k = 0; found == WG_NAME_UNKNOWN && k < WG_BOX_SIDE_COUNT; k++)
        if (wg_same_letters(curve, wg_box_side_names[k]))
            return set_box_wall(guide, (wg_box_side)k, wall, error);
    if (found < 0)
        return wg_refuse_curve(guide, curve, found, error);
    for (int k = 0; k < mesh->curve_count; k++) {
        if (wg_label_is_meant(guide->curve_labels, found, k, curve)) {
            WG_TRY(check_curve(mesh, &mesh->curves[k], wall, error));
            guide->curve_walls[k] = wall;
        }
    }
    return WGMODE_OK;
}

wgmode_status wg_name_sides(const wgmode_guide *guide, const char *word, const char **names, wgmode_error *error) {
    const wgmode_mesh *mesh = guide->mesh;
    int found = wg_find_label(guide->curve_labels, mesh->curve_count, word), box_side = 0, count = 0;
    while (box_side < WG_BOX_SIDE_COUNT && !wg_same_letters(word, wg_box_side_names[box_side]))
        box_side++;
    if (found == WG_NAME_AMBIGUOUS || (found < 0 && box_side == WG_BOX_SIDE_COUNT))
        return wg_refuse_curve(guide, word, found, error);
    for (int side = 0; found < 0 && side < 3 * mesh->triangle_count; side++)
        if (wg_lies_on_box(guide, side, (wg_box_side)box_side)) {
            names[side] = wg_box_side_names[box_side];
            count++;
        }
    for (int curve = 0; found >= 0 && curve < mesh->curve_count; curve++)
        if (wg_label_is_meant(guide->curve_labels, found, curve, word))
            for (int k = 0; k < mesh->curves[curve].side_count; k++, count++)
                names[mesh->curves[curve].sides[k]] = mesh->curves[curve].name;
    if (count == 0)
        return WG_FAIL(error, WGMODE_BAD_INPUT,
                       "no straight edge of the mesh lies along '%.200s'; name the wall with a Physical Curve", word);
    return WGMODE_OK;
}

typedef struct {
    const wgmode_mesh *mesh;
    unsigned char *kinds;
    const char **named_by; /* [3 triangle_count]: the wall that set each side */
} wall_marks;

static wg_side_kind kind_of(wgmode_wall wall) {
    return wall == WGMODE_WALL_PEC ? WG_SIDE_PEC : wall == WGMODE_WALL_PMC ? WG_SIDE_PMC : WG_SIDE_OPEN;
}

static wgmode_status mark(wall_marks *marks, int side, wgmode_wall wall, const char *name, wgmode_error *error) {
    if (marks->named_by[side] && marks->kinds[side] != kind_of(wall))
        return WG_FAIL(error, WGMODE_BAD_INPUT,
                       "walls '%.200s' and '%.200s' share edges, but are of different kinds. Name only the "
                       "smaller one, and set the remaining outer edges with --walls",
                       marks->named_by[side], name);
    marks->named_by[side] = name;
    marks->kinds[side] = kind_of(wall);
    if (marks->mesh->across[side] >= 0)
        marks->kinds[marks->mesh->across[side]] = kind_of(wall);
    return WGMODE_OK;
}

static wgmode_status mark_named_walls(const wgmode_guide *guide, wall_marks *marks, wgmode_error *error) {
    const wgmode_mesh *mesh = guide->mesh;
    for (int curve = 0; curve < mesh->curve_count; curve++)
        for (int k = 0; guide->curve_walls[curve] && k < mesh->curves[curve].side_count; k++)
            WG_TRY(
                mark(marks, mesh->curves[curve].sides[k], guide->curve_walls[curve], mesh->curves[curve].name, error));
    for (int k = 0; k < WG_BOX_SIDE_COUNT; k++)
        for (int side = 0; guide->box_walls[k] && side < 3 * mesh->triangle_count; side++)
            if (wg_lies_on_box(guide, side, (wg_box_side)k))
                WG_TRY(mark(marks, side, guide->box_walls[k], wg_box_side_names[k], error));
    return WGMODE_OK;
}

static void find_absorbers(const wgmode_guide *guide, wg_layout *layout) {
    const wgmode_mesh *mesh = guide->mesh;
    for (int patch = 0; patch < mesh->patch_count; patch++)
        for (int k = 0; k < mesh->patches[patch].region_count; k++)
            layout->absorbs[patch] |= guide->regions[mesh->patches[patch].regions[k]].absorbs;
}

static const char *describe_walls(const wgmode_guide *guide, wg_pool *pool) {
    static const char *const kinds[] = {
        [WGMODE_WALL_PEC] = "pec", [WGMODE_WALL_PMC] = "pmc", [WGMODE_WALL_OPEN] = "open"};
    wg_remarks items = {0};
    for (int k = 0; k < guide->mesh->curve_count; k++)
        if (guide->curve_walls[k])
            wg_remark(&items, pool, "%s %s", kinds[guide->curve_walls[k]], guide->curve_labels[k].name);
    for (int k = 0; k < WG_BOX_SIDE_COUNT; k++)
        if (guide->box_walls[k])
            wg_remark(&items, pool, "%s %s", kinds[guide->box_walls[k]], wg_box_side_names[k]);
    for (int axis = 0; axis < 2; axis++)
        if (guide->periodic[axis])
            wg_remark(&items, pool, "periodic %c", "xy"[axis]);
    if (guide->other_walls)
        wg_remark(&items, pool, "%s%s", kinds[guide->other_walls], items.count ? " elsewhere" : "");
    for (int side = 0; guide->mirror_of && side < 3 * guide->mesh->triangle_count; side++)
        if (guide->mirror_of[side])
            wg_remark(&items, pool, "mirror %s", guide->mirror_of[side]);
    const char *text = "";
    for (int k = 0; text && k < items.count; k++)
        text = wg_pool_print(pool, "%s%s%s", text, k ? ", " : "", items.texts[k]);
    return text;
}

wgmode_status wg_resolve_walls(const wgmode_guide *guide, wg_pool *pool, wg_layout *layout, wgmode_error *error) {
    const wgmode_mesh *mesh = guide->mesh;
    int side_count = 3 * mesh->triangle_count;
    wg_pool scratch = {0};
    wall_marks marks = {.mesh = mesh};
    layout->walls = describe_walls(guide, pool);
    if (pool->failed || !WG_TAKE(pool, marks.kinds, side_count) || !WG_TAKE(pool, layout->absorbs, mesh->patch_count) ||
        !WG_TAKE(&scratch, marks.named_by, side_count))
        return WG_NO_MEMORY(error);
    wg_side_kind others = guide->other_walls ? kind_of(guide->other_walls) : WG_SIDE_WINDOW;
    for (int side = 0; side < side_count; side++)
        marks.kinds[side] = mesh->across[side] < 0 ? others : WG_SIDE_INNER;
    layout->side_kinds = marks.kinds;
    find_absorbers(guide, layout);
    wgmode_status status = mark_named_walls(guide, &marks, error);
    wg_pool_release(&scratch);
    return status;
}
