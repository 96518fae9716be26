#include "mesh/conic.h"

#include "base/dense.h"

#include <math.h>

enum { MAX_UNKNOWNS = 5 };
static const double MAX_ASPECT = 1e3; /* a longer ellipse is a parabola */

/* The points' centroid and principal axes, with their spread along each: there the fit is well conditioned. */
typedef struct {
    double origin[2], axis[2], spread[2];
} frame;

static void in_axes(const double origin[2], const double axis[2], const double point[2], double local[2]) {
    double x = point[0] - origin[0], y = point[1] - origin[1];
    local[0] = x * axis[0] + y * axis[1];
    local[1] = y * axis[0] - x * axis[1];
}

static frame frame_of(const double (*points)[2], int count) {
    frame f = {0};
    for (int k = 0; k < count; k++)
        for (int i = 0; i < 2; i++)
            f.origin[i] += points[k][i] / count;
    double cosine = 0, sine = 0;
    for (int k = 0; k < count; k++) {
        double x = points[k][0] - f.origin[0], y = points[k][1] - f.origin[1];
        cosine += x * x - y * y;
        sine += 2 * x * y;
    }
    double angle = atan2(sine, cosine) / 2;
    f.axis[0] = cos(angle), f.axis[1] = sin(angle);
    for (int k = 0; k < count; k++) {
        double local[2];
        in_axes(f.origin, f.axis, points[k], local);
        for (int i = 0; i < 2; i++)
            f.spread[i] = fmax(f.spread[i], fabs(local[i]));
    }
    return f;
}

/* One step towards the least-squares solution of c0 u + c1 v + c2 u^2 + c3 v^2 + c4 u v = 1, with u and v in units of
 * the spread. The centroid is inside the curve, so the constant cannot vanish. A circle has c2 (u^2 + (ratio v)^2). */
static bool improve(const double (*points)[2], int count, const frame *f, bool circle, double c[MAX_UNKNOWNS]) {
    int n = circle ? 3 : MAX_UNKNOWNS;
    double normal[MAX_UNKNOWNS][MAX_UNKNOWNS] = {{0}}, step[MAX_UNKNOWNS] = {0}, ratio = f->spread[1] / f->spread[0];
    for (int k = 0; k < count; k++) {
        double local[2];
        in_axes(f->origin, f->axis, points[k], local);
        double u = local[0] / f->spread[0], v = local[1] / f->spread[1], residual = 1;
        double row[MAX_UNKNOWNS] = {u, v, u * u + (circle ? ratio * ratio * v * v : 0), v * v, u * v};
        for (int i = 0; i < n; i++)
            residual -= c[i] * row[i];
        for (int i = 0; i < n; i++) {
            step[i] += row[i] * residual;
            for (int j = 0; j < n; j++)
                normal[i][j] += row[i] * row[j];
        }
    }
    if (!wg_solve_block(WG_REAL, n, (double *)normal, MAX_UNKNOWNS, 1, step, MAX_UNKNOWNS))
        return false;
    for (int i = 0; i < n; i++)
        c[i] += step[i];
    return true;
}

bool wg_conic_fit(const double (*points)[2], int count, bool circle, wg_conic *conic) {
    frame f = frame_of(points, count);
    double c[MAX_UNKNOWNS] = {0};
    if (!(f.spread[1] > 0))
        return false;
    for (int pass = 0; pass < 2; pass++) /* the second wins back what the normal equations lose */
        if (!improve(points, count, &f, circle, c))
            return false;
    /* xx x^2 + 2 xy x y + yy y^2 + 2 lx x + 2 ly y = 1 */
    double lx = c[0] / (2 * f.spread[0]), ly = c[1] / (2 * f.spread[1]), xx = c[2] / (f.spread[0] * f.spread[0]);
    double yy = circle ? xx : c[3] / (f.spread[1] * f.spread[1]), xy = c[4] / (2 * f.spread[0] * f.spread[1]);
    double determinant = xx * yy - xy * xy, larger = (xx + yy) / 2 + hypot((xx - yy) / 2, xy);
    if (!(xx > 0 && determinant * MAX_ASPECT * MAX_ASPECT > larger * larger))
        return false;
    double x = (xy * ly - yy * lx) / determinant, y = (xy * lx - xx * ly) / determinant, level = 1 - lx * x - ly * y;
    double angle = atan2(f.axis[1], f.axis[0]) + atan2(-2 * xy, yy - xx) / 2;
    *conic =
        (wg_conic){.centre = {f.origin[0] + x * f.axis[0] - y * f.axis[1], f.origin[1] + x * f.axis[1] + y * f.axis[0]},
                   .axis = {cos(angle), sin(angle)},
                   .radii = {sqrt(level * larger / determinant), sqrt(level / larger)},
                   .is_circle = circle};
    return isfinite(conic->radii[0]);
}

/* The map that takes the conic to the unit circle. */
static void normalised(const wg_conic *conic, const double point[2], double unit[2]) {
    in_axes(conic->centre, conic->axis, point, unit);
    for (int i = 0; i < 2; i++)
        unit[i] /= conic->radii[i];
}

double wg_conic_distance(const wg_conic *conic, const double point[2]) {
    double unit[2];
    normalised(conic, point, unit);
    double radius = hypot(unit[0], unit[1]), slope = hypot(unit[0] / conic->radii[0], unit[1] / conic->radii[1]);
    return slope > 0 ? fabs(radius - 1) * radius / slope : conic->radii[1];
}

double wg_conic_step(const wg_conic *conic, const double from[2], const double to[2]) {
    double a[2], b[2];
    normalised(conic, from, a);
    normalised(conic, to, b);
    return atan2(a[0] * b[1] - a[1] * b[0], a[0] * b[0] + a[1] * b[1]);
}

bool wg_conic_bulge(const wg_conic *conic, const double from[2], const double to[2], wg_pool *pool, wg_bulge *bulge) {
    double start[2], u[2], v[2], half = wg_conic_step(conic, from, to) / 2;
    normalised(conic, from, start);
    double middle = atan2(start[1], start[0]) + half, across[2] = {-conic->axis[1], conic->axis[0]};
    for (int i = 0; i < 2; i++) {
        double a = conic->radii[0] * conic->axis[i], b = conic->radii[1] * across[i];
        u[i] = a * cos(middle) + b * sin(middle);
        v[i] = b * cos(middle) - a * sin(middle);
    }
    return wg_bulge_of_arc(u, v, half, pool, bulge);
}
