#include "mesh/bulge.h"

#include <math.h>

wg_side_point wg_bulge_point(const wg_bulge *bulge, const double start[2], const double end[2], double s) {
    double g[2], slope[2], weight = s * (1 - s);
    wg_bulge_at(bulge, 2 * s - 1, g, slope);
    wg_side_point point;
    for (int i = 0; i < 2; i++) {
        point.position[i] = (1 - s) * start[i] + s * end[i] + weight * g[i];
        point.tangent[i] = end[i] - start[i] + (1 - 2 * s) * g[i] + 2 * weight * slope[i];
    }
    return point;
}

bool wg_bulge_copy(const wg_bulge *bulge, bool reversed, int terms, wg_pool *pool, wg_bulge *copy) {
    wg_bulge made = {.terms = bulge->terms > terms ? bulge->terms : terms};
    if (!WG_TAKE(pool, made.g, made.terms))
        return false;
    for (int n = 0; n < bulge->terms; n++)
        for (int i = 0; i < 2; i++)
            made.g[n][i] = reversed && n % 2 ? -bulge->g[n][i] : bulge->g[n][i];
    *copy = made;
    return true;
}

/* Newton's divided differences, then multiplied out. */
bool wg_bulge_through(const double (*points)[2], int order, wg_pool *pool, wg_bulge *bulge) {
    int terms = bulge->terms = order - 1;
    if (!WG_TAKE(pool, bulge->g, terms))
        return false;
    double(*g)[2] = bulge->g;
    for (int i = 0; i < 2; i++) {
        for (int n = 0; n < terms; n++) {
            double s = (n + 1.0) / order;
            g[n][i] = (points[n + 1][i] - points[0][i] - s * (points[order][i] - points[0][i])) / (s * (1 - s));
        }
        for (int level = 1; level < terms; level++)
            for (int n = terms - 1; n >= level; n--)
                g[n][i] = (g[n][i] - g[n - 1][i]) * order / (2.0 * level);
        for (int level = terms - 2; level >= 0; level--)
            for (int n = level; n < terms - 1; n++)
                g[n][i] -= (2.0 * (level + 1) / order - 1) * g[n + 1][i];
    }
    return true;
}

/* With c_n the Taylor coefficients of the arc, t^n leaves its chord by -(1 - t^2) (t^(n-2) + t^(n-4) + ...),
 * so g_n = -4 (c_(n+2) + c_(n+4) + ...). */
bool wg_bulge_of_arc(const double u[2], const double v[2], double h, wg_pool *pool, wg_bulge *bulge) {
    double taylor[WG_MAX_BULGE_TERMS], term = h * h / 2;
    int terms = 0;
    do {
        taylor[terms] = terms % 4 < 2 ? -term : term; /* of t^(terms + 2) */
        term *= h / (++terms + 2);
    } while (terms < WG_MAX_BULGE_TERMS && fabs(term) > 1e-17 * fabs(h));
    bulge->terms = terms;
    if (!WG_TAKE(pool, bulge->g, terms))
        return false;
    for (int n = terms - 1; n >= 0; n--) {
        if (n + 2 < terms)
            taylor[n] += taylor[n + 2];
        for (int i = 0; i < 2; i++)
            bulge->g[n][i] = -4 * taylor[n] * (n % 2 ? v[i] : u[i]);
    }
    return true;
}
