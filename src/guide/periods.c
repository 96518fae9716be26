/* Periodic sides: naming them, and checking that no wall claims them. */
#include "base/error.h"
#include "guide/guide.h"

wgmode_status wgmode_guide_set_periodic(wgmode_guide *guide, wgmode_direction direction, wgmode_error *error) {
    if (!guide || (direction != WGMODE_ALONG_X && direction != WGMODE_ALONG_Y))
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "a period needs a guide, and WGMODE_ALONG_X or WGMODE_ALONG_Y");
    int axis = direction == WGMODE_ALONG_Y;
    if (!wg_has_box_side(guide, axis ? WG_BOTTOM : WG_LEFT) || !wg_has_box_side(guide, axis ? WG_TOP : WG_RIGHT))
        return WG_FAIL(error, WGMODE_BAD_INPUT,
                       "the mesh's outline has no straight %s sides to join; draw the lattice's cell as a rectangle",
                       axis ? "bottom and top" : "left and right");
    guide->periodic[axis] = true;
    return WGMODE_OK;
}

static wgmode_status refuse_wall(const char *name, int axis, wgmode_error *error) {
    return WG_FAIL(error, WGMODE_BAD_INPUT,
                   "wall '%.200s' lies on a side that --periodic %c joins to the opposite one. Drop one of the two; "
                   "--walls sets only the outer edges that are left",
                   name, "xy"[axis]);
}

static wgmode_status mark_box_side(const wgmode_guide *guide, wg_box_side box_side, unsigned char *kinds,
                                   wgmode_error *error) {
    const wgmode_mesh *mesh = guide->mesh;
    int axis = box_side == WG_BOTTOM || box_side == WG_TOP;
    if (!guide->periodic[axis])
        return WGMODE_OK;
    if (guide->box_walls[box_side])
        return refuse_wall(wg_box_side_names[box_side], axis, error);
    for (int curve = 0; curve < mesh->curve_count; curve++)
        for (int k = 0; guide->curve_walls[curve] && k < mesh->curves[curve].side_count; k++)
            if (wg_lies_on_box(guide, mesh->curves[curve].sides[k], box_side))
                return refuse_wall(mesh->curves[curve].name, axis, error);
    for (int side = 0; side < 3 * mesh->triangle_count; side++)
        if (wg_lies_on_box(guide, side, box_side))
            kinds[side] = WG_SIDE_PERIODIC;
    return WGMODE_OK;
}

wgmode_status wg_resolve_periods(const wgmode_guide *guide, wg_layout *layout, wgmode_error *error) {
    for (int k = 0; k < WG_BOX_SIDE_COUNT; k++)
        WG_TRY(mark_box_side(guide, (wg_box_side)k, layout->side_kinds, error));
    const double extents[2] = {guide->box[WG_RIGHT] - guide->box[WG_LEFT], guide->box[WG_TOP] - guide->box[WG_BOTTOM]};
    for (int axis = 0; axis < 2; axis++)
        layout->symmetry.periods[axis] = guide->periodic[axis] ? extents[axis] : 0;
    return WGMODE_OK;
}
