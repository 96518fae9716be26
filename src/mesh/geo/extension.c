/* Each component solves div(k grad u) = 0 on linear elements. With k = 1 / area, small triangles are stiff and move
 * almost whole, and large ones take up the strain. */
#include "mesh/geo/extension.h"

#include <math.h>
#include <string.h>

static const double TOLERANCE = 1e-13;

typedef struct {
    const wgmode_mesh *mesh;
    const bool *held;
    double *springs;  /* [side]: k cot(opposite angle), up to a factor */
    double *diagonal; /* [node], as are the rest */
    double *u, *residual, *direction, *product;
} membrane;

static void find_springs(const membrane *m) {
    const wgmode_mesh *mesh = m->mesh;
    for (int side = 0; side < 3 * mesh->triangle_count; side++) {
        int start = wg_side_node(mesh, side, 0), end = wg_side_node(mesh, side, 1);
        const double *a = mesh->nodes[start], *b = mesh->nodes[end], *c = wg_side_position(mesh, side, 2);
        double turn = wg_turn(a, b, c);
        m->springs[side] = ((a[0] - c[0]) * (b[0] - c[0]) + (a[1] - c[1]) * (b[1] - c[1])) / (turn * turn);
        m->diagonal[start] += m->springs[side];
        m->diagonal[end] += m->springs[side];
    }
}

/* product = K u, at the free nodes. */
static void apply(const membrane *m, const double *u) {
    const wgmode_mesh *mesh = m->mesh;
    memset(m->product, 0, (size_t)mesh->node_count * sizeof *m->product);
    for (int t = 0; t < mesh->triangle_count; t++)
        for (int k = 0; k < 3; k++) {
            int a = mesh->triangles[t][k], b = mesh->triangles[t][(k + 1) % 3];
            double force = m->springs[3 * t + k] * (u[a] - u[b]);
            m->product[a] += m->held[a] ? 0 : force;
            m->product[b] -= m->held[b] ? 0 : force;
        }
}

/* Conjugate gradients, scaled by the diagonal. */
static void relax(const membrane *m) {
    int count = m->mesh->node_count;
    double first = 0, last = INFINITY, step = 1;
    apply(m, m->u);
    memset(m->residual, 0, (size_t)count * sizeof *m->residual);
    for (int round = 0; round < 2 * count + 100; round++) {
        double size = 0, curvature = 0;
        for (int n = 0; n < count; n++) {
            m->residual[n] -= step * m->product[n];
            size += m->residual[n] * m->residual[n] / m->diagonal[n];
        }
        first = round == 0 ? size : first;
        if (size <= TOLERANCE * TOLERANCE * first)
            return;
        for (int n = 0; n < count; n++)
            m->direction[n] = m->residual[n] / m->diagonal[n] + size / last * m->direction[n];
        apply(m, m->direction);
        for (int n = 0; n < count; n++)
            curvature += m->direction[n] * m->product[n];
        step = size / curvature;
        last = size;
        for (int n = 0; n < count; n++)
            m->u[n] += step * m->direction[n];
    }
}

bool wg_extend_shifts(const wgmode_mesh *mesh, const bool *held, double (*shifts)[2]) {
    wg_pool pool = {0};
    membrane m = {.mesh = mesh, .held = held};
    int count = mesh->node_count;
    bool allocated = WG_TAKE(&pool, m.springs, 3 * mesh->triangle_count) && WG_TAKE(&pool, m.diagonal, count) &&
                     WG_TAKE(&pool, m.u, count) && WG_TAKE(&pool, m.residual, count) &&
                     WG_TAKE(&pool, m.direction, count) && WG_TAKE(&pool, m.product, count);
    if (allocated)
        find_springs(&m);
    for (int i = 0; allocated && i < 2; i++) {
        for (int n = 0; n < count; n++)
            m.u[n] = shifts[n][i];
        relax(&m);
        for (int n = 0; n < count; n++)
            shifts[n][i] = m.u[n];
    }
    wg_pool_release(&pool);
    return allocated;
}
