#include "sweep/nodes.h"

#include <math.h>

static double unit_of(const wg_nodes *nodes) {
    return nodes->count > 1 ? nodes->x[1] - nodes->x[0] : 1;
}

void wg_nodes_add(wg_nodes *nodes, double x) {
    const int added = nodes->count++;
    nodes->x[added] = x;
    nodes->products[added] = 1;
    for (int k = 0; k < added; k++) {
        const double distance = (x - nodes->x[k]) / unit_of(nodes);
        nodes->products[k] *= -distance;
        nodes->products[added] *= distance;
    }
}

void wg_nodes_weigh(const wg_nodes *nodes, double x, double *weights) {
    bool is_node = false;
    for (int k = 0; k < nodes->count; k++)
        is_node |= x == nodes->x[k];
    double sum = 0;
    for (int k = 0; k < nodes->count; k++) {
        weights[k] = is_node ? x == nodes->x[k] : 1 / (nodes->products[k] * (x - nodes->x[k]));
        sum += weights[k];
    }
    for (int k = 0; k < nodes->count; k++)
        weights[k] /= sum;
}

double wg_nodes_doubt(const wg_nodes *nodes, double x) {
    const double scale = 1 / unit_of(nodes);
    double product = 1;
    for (int k = 0; k < nodes->count; k++)
        product *= (x - nodes->x[k]) * scale;
    return fabs(product);
}

int wg_nodes_weakest(const wg_nodes *nodes, const double *x, int first, int last) {
    int weakest = first;
    double greatest = 0;
    for (int place = first; place <= last; place++) {
        const double doubt = wg_nodes_doubt(nodes, x[place]);
        weakest = doubt > greatest ? place : weakest;
        greatest = fmax(greatest, doubt);
    }
    return weakest;
}
