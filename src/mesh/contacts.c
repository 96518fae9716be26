/* Overlaps, unjoined surfaces and hanging nodes.
 * All triangles are counter-clockwise and neighbours run opposite ways along their edge, so the number of triangles
 * over a point changes only across the outline. Each of these faults therefore has a side of the outline that enters
 * or touches a triangle other than at a shared node. The outline goes into a tree of boxes, and each triangle
 * searches it. */
#include "mesh/builder.h"

#include <float.h>
#include <math.h>

/* A gap narrower than this share of the triangles' heights counts as contact. */
static const double CONTACT_TOLERANCE = 1e-5;
enum {
    MAX_TOUCHES = 10000, /* how long to look on for an overlap, which explains more than a touch does */
    MAX_TREE_DEPTH = 32
};

typedef struct {
    double low[2], high[2];
} box;

/* The points p with low <= normal . p <= high. It holds long slanted sides closely, which a box cannot. */
typedef struct {
    double normal[2], low, high;
} band;

/* The tree is implicit: the root of a range of these is the middle one, and its box and its band each hold the whole
 * range. */
typedef struct {
    box bounds;
    band along;
} tree_node;

typedef struct {
    int side;
    const double *ends[2];
} outline_side;

typedef struct {
    int first, end;
} range;

/* A triangle, ready for distances. */
typedef struct {
    int triangle;
    const double *corners[3];
    double normals[3][2]; /* of unit length, pointing in */
    double margin;
    box bounds; /* widened by the margin */
} probe;

typedef struct {
    wg_mesh_builder *builder;
    const wgmode_mesh *mesh;
    outline_side *outline;
    tree_node *tree; /* [outline_count] */
    int outline_count;
    int touch_count;
    int touching_side, touched_triangle; /* the first touch: that side starts on this triangle */
} search;

static void include_point(box *bounds, const double point[2]) {
    for (int axis = 0; axis < 2; axis++) {
        bounds->low[axis] = point[axis] < bounds->low[axis] ? point[axis] : bounds->low[axis];
        bounds->high[axis] = point[axis] > bounds->high[axis] ? point[axis] : bounds->high[axis];
    }
}

static box box_at(const double point[2]) {
    return (box){{point[0], point[1]}, {point[0], point[1]}};
}

/* ---- The tree ---- */

static int middle_of(range part) {
    return part.first + (part.end - part.first) / 2;
}

/* Pushes the halves on either side of the middle that are not empty; returns the new count. */
static int push_halves(range *stack, int count, range part) {
    int middle = middle_of(part);
    if (part.first < middle)
        stack[count++] = (range){part.first, middle};
    if (middle + 1 < part.end)
        stack[count++] = (range){middle + 1, part.end};
    return count;
}

static double twice_middle(const outline_side *side, int axis) {
    return side->ends[0][axis] + side->ends[1][axis];
}

/* Hoare's selection: the median goes to the middle, with the lower sides before it. The pivots are scattered, since an
 * outline comes in regular orders. */
static void split_at_median(outline_side *sides, range part, int axis) {
    int middle = middle_of(part), first = part.first, last = part.end - 1;
    for (uint32_t draw = 1; first < last;) {
        draw = draw * 1664525U + 1013904223U;
        double pivot = twice_middle(&sides[first + (int)((uint64_t)draw * (uint64_t)(last - first) >> 32)], axis);
        int i = first, j = last;
        while (i <= j) {
            while (twice_middle(&sides[i], axis) < pivot)
                i++;
            while (twice_middle(&sides[j], axis) > pivot)
                j--;
            if (i <= j) {
                outline_side held = sides[i];
                sides[i++] = sides[j];
                sides[j--] = held;
            }
        }
        first = j < middle ? i : first;
        last = middle < i ? j : last;
    }
}

static double level_in(const band *along, const double point[2]) {
    return along->normal[0] * point[0] + along->normal[1] * point[1];
}

/* The band runs along the longest side, and has room for the rounding of levels. */
static tree_node enclose(const outline_side *sides, range part) {
    tree_node node = {box_at(sides[part.first].ends[0]), {.low = INFINITY, .high = -INFINITY}};
    const double *const *longest = sides[part.first].ends;
    for (int i = part.first; i < part.end; i++)
        if (wg_squared_distance(sides[i].ends[0], sides[i].ends[1]) > wg_squared_distance(longest[0], longest[1]))
            longest = sides[i].ends;
    double length = sqrt(wg_squared_distance(longest[0], longest[1]));
    node.along.normal[0] = (longest[0][1] - longest[1][1]) / length;
    node.along.normal[1] = (longest[1][0] - longest[0][0]) / length;
    for (int i = part.first; i < part.end; i++)
        for (int step = 0; step < 2; step++) {
            const double *point = sides[i].ends[step];
            double level = level_in(&node.along, point), noise = 8 * DBL_EPSILON * (fabs(point[0]) + fabs(point[1]));
            include_point(&node.bounds, point);
            node.along.low = level - noise < node.along.low ? level - noise : node.along.low;
            node.along.high = level + noise > node.along.high ? level + noise : node.along.high;
        }
    return node;
}

/* Halves each range along the axis on which the middles of its sides spread most, and then its halves. */
static void arrange_tree(search *s) {
    range stack[MAX_TREE_DEPTH] = {{0, s->outline_count}};
    for (int count = 1; count > 0;) {
        range part = stack[--count];
        box spread = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
        for (int i = part.first; i < part.end; i++)
            include_point(&spread, (double[]){twice_middle(&s->outline[i], 0), twice_middle(&s->outline[i], 1)});
        split_at_median(s->outline, part, spread.high[1] - spread.low[1] > spread.high[0] - spread.low[0]);
        s->tree[middle_of(part)] = enclose(s->outline, part);
        count = push_halves(stack, count, part);
    }
}

/* ---- One triangle against the outline ---- */

static probe probe_for(const wgmode_mesh *mesh, int triangle) {
    probe p = {.triangle = triangle, .bounds = box_at(wg_side_position(mesh, 3 * triangle, 0))};
    double longest = 0;
    for (int k = 0; k < 3; k++) {
        const double *start = wg_side_position(mesh, 3 * triangle + k, 0),
                     *end = wg_side_position(mesh, 3 * triangle + k, 1);
        double length = sqrt(wg_squared_distance(start, end));
        p.corners[k] = start;
        p.normals[k][0] = (start[1] - end[1]) / length;
        p.normals[k][1] = (end[0] - start[0]) / length;
        longest = length > longest ? length : longest;
        include_point(&p.bounds, start);
    }
    p.margin = CONTACT_TOLERANCE * wg_turn(p.corners[0], p.corners[1], p.corners[2]) / longest;
    for (int axis = 0; axis < 2; axis++) {
        p.bounds.low[axis] -= p.margin;
        p.bounds.high[axis] += p.margin;
    }
    return p;
}

/* How far a point lies on the inner side of side k. */
static double depth(const probe *p, int k, const double point[2]) {
    return p->normals[k][0] * (point[0] - p->corners[k][0]) + p->normals[k][1] * (point[1] - p->corners[k][1]);
}

/* Whether a box comes within `margin` of the triangle: neither an axis nor a side separates them. */
static bool reaches(const probe *p, const box *bounds, double margin) {
    for (int axis = 0; axis < 2; axis++)
        if (bounds->low[axis] > p->bounds.high[axis] || bounds->high[axis] < p->bounds.low[axis])
            return false;
    for (int k = 0; k < 3; k++) {
        double deepest[2] = {p->normals[k][0] > 0 ? bounds->high[0] : bounds->low[0],
                             p->normals[k][1] > 0 ? bounds->high[1] : bounds->low[1]};
        if (depth(p, k, deepest) < -margin)
            return false;
    }
    return true;
}

static bool reaches_band(const probe *p, const band *along) {
    int below = 0, above = 0;
    for (int k = 0; k < 3; k++) {
        double level = level_in(along, p->corners[k]);
        below += level < along->low - p->margin;
        above += level > along->high + p->margin;
    }
    return below < 3 && above < 3;
}

/* Whether the segment a b passes deeper than the margin into the triangle, and if so where. */
static bool enters(const probe *p, const double a[2], const double b[2], double place[2]) {
    double from = 0, to = 1;
    for (int k = 0; k < 3; k++) {
        double at_a = depth(p, k, a) - p->margin, at_b = depth(p, k, b) - p->margin;
        if (at_a <= 0 && at_b <= 0)
            return false;
        if (at_a < 0)
            from = fmax(from, at_a / (at_a - at_b));
        if (at_b < 0)
            to = fmin(to, at_a / (at_a - at_b));
    }
    for (int axis = 0; axis < 2; axis++)
        place[axis] = a[axis] + (b[axis] - a[axis]) * (from + to) / 2;
    return from < to;
}

static bool has_corner(const wgmode_mesh *mesh, int triangle, int node) {
    const int *corners = mesh->triangles[triangle];
    return corners[0] == node || corners[1] == node || corners[2] == node;
}

static wgmode_status compare_with_side(search *s, const probe *p, int side) {
    const wgmode_mesh *mesh = s->mesh;
    const double *start = wg_side_position(mesh, side, 0), *end = wg_side_position(mesh, side, 1);
    box bounds = box_at(start);
    include_point(&bounds, end);
    if (side / 3 == p->triangle || !reaches(p, &bounds, p->margin))
        return WGMODE_OK;
    /* The median to this side finds a triangle that lies exactly on top of its owner. */
    double middle[2] = {(start[0] + end[0]) / 2, (start[1] + end[1]) / 2}, place[2];
    if (enters(p, start, end, place) || enters(p, middle, wg_side_position(mesh, side, 2), place))
        return WG_REFUSE(s->builder, "%s and %s overlap at %s. %s",
                         wg_mesh_builder_element(s->builder, s->builder->element_of[side / 3]).text,
                         wg_mesh_builder_element(s->builder, s->builder->element_of[p->triangle]).text,
                         wg_mesh_builder_place(s->builder, place).text, wg_mesh_builder_cure_for_joins(s->builder));
    bounds = box_at(start);
    if (!has_corner(mesh, p->triangle, wg_side_node(mesh, side, 0)) && reaches(p, &bounds, p->margin) &&
        reaches(p, &bounds, probe_for(mesh, side / 3).margin) && s->touch_count++ == 0) {
        s->touching_side = side;
        s->touched_triangle = p->triangle;
    }
    return WGMODE_OK;
}

static wgmode_status compare_with_outline(search *s, int triangle) {
    probe p = probe_for(s->mesh, triangle);
    range stack[MAX_TREE_DEPTH];
    stack[0] = (range){0, s->outline_count};
    for (int count = 1; count > 0;) {
        range part = stack[--count];
        int root = middle_of(part);
        if (!reaches(&p, &s->tree[root].bounds, p.margin) || !reaches_band(&p, &s->tree[root].along))
            continue;
        WG_TRY(compare_with_side(s, &p, s->outline[root].side));
        count = push_halves(stack, count, part);
    }
    return WGMODE_OK;
}

static wgmode_status refuse_touch(const search *s) {
    const wg_mesh_builder *builder = s->builder;
    const double *point = wg_side_position(s->mesh, s->touching_side, 0);
    probe p = probe_for(s->mesh, s->touched_triangle);
    int sides_touched = 0;
    for (int k = 0; k < 3; k++)
        sides_touched += depth(&p, k, point) <= p.margin;
    wg_phrase one = wg_mesh_builder_element(builder, builder->element_of[s->touching_side / 3]);
    wg_phrase other = wg_mesh_builder_element(builder, builder->element_of[s->touched_triangle]);
    if (sides_touched > 1)
        return WG_REFUSE(builder,
                         "%s and %s touch at %s without sharing their nodes, which would act as a wall "
                         "between them. %s",
                         one.text, other.text, wg_mesh_builder_place(builder, point).text,
                         wg_mesh_builder_cure_for_joins(builder));
    return WG_REFUSE(builder,
                     "%s has a hanging node at %s, part way along a side of %s, which would act as a wall "
                     "between them. %s",
                     one.text, wg_mesh_builder_place(builder, point).text, other.text,
                     wg_mesh_builder_cure_for_joins(builder));
}

wgmode_status wg_check_contacts(wg_mesh_builder *builder) {
    const wgmode_mesh *mesh = builder->mesh;
    search s = {.builder = builder, .mesh = mesh};
    int count = 0;
    for (int side = 0; side < 3 * mesh->triangle_count; side++)
        count += mesh->across[side] < 0;
    if (!WG_TAKE(&builder->scratch, s.outline, count) || !WG_TAKE(&builder->scratch, s.tree, count))
        return WG_NO_MEMORY(builder->error);
    for (int side = 0; side < 3 * mesh->triangle_count; side++)
        if (mesh->across[side] < 0)
            s.outline[s.outline_count++] =
                (outline_side){side, {wg_side_position(mesh, side, 0), wg_side_position(mesh, side, 1)}};
    arrange_tree(&s);
    for (int triangle = 0; triangle < mesh->triangle_count && s.touch_count < MAX_TOUCHES; triangle++)
        WG_TRY(compare_with_outline(&s, triangle));
    return s.touch_count > 0 ? refuse_touch(&s) : WGMODE_OK;
}
