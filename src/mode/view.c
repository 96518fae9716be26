#include "mode/view.h"

bool wg_view_open(wg_view *view, const wg_fields *fields, wg_pool *pool) {
    size_t packs = (size_t)wg_most_packs(fields->space->max_order);
    *view = (wg_view){.fields = fields};
    if (!WG_TAKE(pool, view->points, packs) || !WG_TAKE(pool, view->right, packs * fields->count))
        return false;
    view->left = view->right;
    return fields->left == fields->right || WG_TAKE(pool, view->left, packs * fields->count);
}

void wg_view_visit(wg_view *view, int cell, wg_rule rule) {
    const wg_fields *fields = view->fields;
    const wg_space *space = fields->space;
    const wg_table *table = view->table = wg_cell_table(space, cell, rule);
    size_t stride = (size_t)fields->count, offset = space->first_row[cell] * stride;
    view->step = wg_physics_tabulate(space->physics, &space->grid, cell, table, view->points);
    wg_table_evaluate(table, table->order, fields->count, fields->right + offset, stride, view->right);
    if (view->left != view->right)
        wg_table_evaluate(table, table->order, fields->count, fields->left + offset, stride, view->left);
}
